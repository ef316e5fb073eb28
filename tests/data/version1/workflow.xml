<?xml version="1.0" encoding="UTF-8"?>
<workflow>
  <Random> <seed>7</seed> </Random>
  <Hydro>
    <surface_file> <path>box.dat</path> <format>native</format> </surface_file>
  </Hydro>
  <SoftParticlization>
    <particlize>
      <deltaf>grad</deltaf> <events>100</events> <species>211</species> <y_max>0.5</y_max>
    </particlize>
  </SoftParticlization>
  <Afterburner>
    <file> <output>hadrons.oscar</output> </file>
    <file> <output>hadrons.txt</output> <output_format>hepmc3</output_format> </file>
  </Afterburner>
</workflow>
