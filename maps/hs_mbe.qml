<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="-2.0" classificationMax="2.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="-2.0" color="#0f3070" alpha="255" label="≤ −2" />
          <item value="-1.0" color="#1b5796" alpha="255" label="−2 – −1" />
          <item value="-0.5" color="#4480a9" alpha="255" label="−1 – −0.5" />
          <item value="0.5" color="#95a498" alpha="255" label="−0.5 – 0.5" />
          <item value="1.0" color="#d2b976" alpha="255" label="0.5 – 1" />
          <item value="2.0" color="#f6d453" alpha="255" label="1 – 2" />
          <item value="inf" color="#fef96d" alpha="255" label="&gt; 2" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>