<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="-1.5" classificationMax="1.5">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="-1.5" color="#0d3f76" alpha="255" label="≤ −1.5" />
          <item value="-1.0" color="#3e8cbf" alpha="255" label="−1.5 – −1" />
          <item value="-0.5" color="#acd2e5" alpha="255" label="−1 – −0.5" />
          <item value="0.5" color="#f7f3dc" alpha="255" label="−0.5 – 0.5" />
          <item value="1.0" color="#f8bb9e" alpha="255" label="0.5 – 1" />
          <item value="1.5" color="#d05548" alpha="255" label="1 – 1.5" />
          <item value="inf" color="#7c0722" alpha="255" label="&gt; 1.5" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>