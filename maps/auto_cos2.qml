<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="-0.08" classificationMax="0.04">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="-0.08" color="#460b5e" alpha="255" label="≤ −0.08" />
          <item value="-0.07" color="#482576" alpha="255" label="−0.08 – −0.07" />
          <item value="-0.06" color="#443b84" alpha="255" label="−0.07 – −0.06" />
          <item value="-0.05" color="#3b518b" alpha="255" label="−0.06 – −0.05" />
          <item value="-0.04" color="#32648e" alpha="255" label="−0.05 – −0.04" />
          <item value="-0.03" color="#2a768e" alpha="255" label="−0.04 – −0.03" />
          <item value="-0.02" color="#24878e" alpha="255" label="−0.03 – −0.02" />
          <item value="-0.01" color="#1f998a" alpha="255" label="−0.02 – −0.01" />
          <item value="0.0" color="#24aa83" alpha="255" label="−0.01 – 0" />
          <item value="0.01" color="#3bbb75" alpha="255" label="0 – 0.01" />
          <item value="0.02" color="#5ec962" alpha="255" label="0.01 – 0.02" />
          <item value="0.03" color="#8bd646" alpha="255" label="0.02 – 0.03" />
          <item value="0.04" color="#bade28" alpha="255" label="0.03 – 0.04" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 0.04" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>