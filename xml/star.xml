<!-- The analysis "star": Au-Au in the beam-energy scan at RHIC.
     Copy this file, and give its path as the setting analysis. -->
<analysis>
  <selection name="charged" particles="charged" eta="-0.5:0.5"/>
  <selection name="pi_plus" particles="211" y="-0.5:0.5"/>
  <selection name="pi_minus" particles="-211" y="-0.5:0.5"/>
  <selection name="K_plus" particles="321" y="-0.5:0.5"/>
  <selection name="K_minus" particles="-321" y="-0.5:0.5"/>
  <selection name="proton" particles="2212" y="-0.5:0.5"/>
  <selection name="antiproton" particles="-2212" y="-0.5:0.5"/>
  <selection name="Lambda" particles="3122" y="-0.5:0.5"/>
  <selection name="antiLambda" particles="-3122" y="-0.5:0.5"/>
  <selection name="net_proton" particles="2212,-2212" net="baryon" y="-0.5:0.5" pt="0.4:2"/>
  <!-- proton_y/0 to proton_y/9 give dN/dy and v1(y). -->
  <selection name="proton_y" particles="2212" y="-1:1:10"/>
  <selection name="flow" particles="charged" eta="-1:1" pt="0.2:2"/>
</analysis>
