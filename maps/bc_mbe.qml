<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="-5.0" classificationMax="5.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="-5.0" color="#0f3070" alpha="255" label="≤ −5" />
          <item value="-2.0" color="#1b5796" alpha="255" label="−5 – −2" />
          <item value="-1.0" color="#4480a9" alpha="255" label="−2 – −1" />
          <item value="1.0" color="#95a498" alpha="255" label="−1 – 1" />
          <item value="2.0" color="#d2b976" alpha="255" label="1 – 2" />
          <item value="5.0" color="#f6d453" alpha="255" label="2 – 5" />
          <item value="inf" color="#fef96d" alpha="255" label="&gt; 5" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>