<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="-0.225" classificationMax="0.075">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="-0.225" color="#460b5e" alpha="255" label="≤ −0.225" />
          <item value="-0.2" color="#482576" alpha="255" label="−0.225 – −0.2" />
          <item value="-0.175" color="#443b84" alpha="255" label="−0.2 – −0.175" />
          <item value="-0.15" color="#3b518b" alpha="255" label="−0.175 – −0.15" />
          <item value="-0.125" color="#32648e" alpha="255" label="−0.15 – −0.125" />
          <item value="-0.1" color="#2a768e" alpha="255" label="−0.125 – −0.1" />
          <item value="-0.075" color="#24878e" alpha="255" label="−0.1 – −0.075" />
          <item value="-0.05" color="#1f998a" alpha="255" label="−0.075 – −0.05" />
          <item value="-0.025" color="#24aa83" alpha="255" label="−0.05 – −0.025" />
          <item value="0.0" color="#3bbb75" alpha="255" label="−0.025 – 0" />
          <item value="0.025" color="#5ec962" alpha="255" label="0 – 0.025" />
          <item value="0.05" color="#8bd646" alpha="255" label="0.025 – 0.05" />
          <item value="0.075" color="#bade28" alpha="255" label="0.05 – 0.075" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 0.075" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>