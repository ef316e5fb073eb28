<!-- The analysis "alice": Pb-Pb at the LHC, with the cuts of the Duke and JETSCAPE calibrations.
     Copy this file, and give its path as the setting analysis. -->
<analysis>
  <selection name="charged" particles="charged" eta="-0.5:0.5"/>
  <selection name="ET" particles="all" eta="-0.6:0.6"/>
  <selection name="pion" particles="211,-211" y="-0.5:0.5"/>
  <selection name="kaon" particles="321,-321" y="-0.5:0.5"/>
  <selection name="proton" particles="2212,-2212" y="-0.5:0.5"/>
  <selection name="Lambda" particles="3122,-3122" y="-0.5:0.5"/>
  <selection name="Xi" particles="3312,-3312" y="-0.5:0.5"/>
  <selection name="Omega" particles="3334,-3334" y="-0.5:0.5"/>
  <selection name="pT_fluct" particles="charged" eta="-0.8:0.8" pt="0.15:2"/>
  <selection name="flow" particles="charged" eta="-0.8:0.8" pt="0.2:5"/>
</analysis>
