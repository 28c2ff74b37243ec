<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="-6.0" classificationMax="6.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="-6.0" color="#0d3f76" alpha="255" label="≤ −6" />
          <item value="-5.0" color="#2369ad" alpha="255" label="−6 – −5" />
          <item value="-4.0" color="#3e8cbf" alpha="255" label="−5 – −4" />
          <item value="-3.0" color="#75b2d4" alpha="255" label="−4 – −3" />
          <item value="-2.0" color="#acd2e5" alpha="255" label="−3 – −2" />
          <item value="-1.0" color="#d8e9f1" alpha="255" label="−2 – −1" />
          <item value="1.0" color="#f7f3dc" alpha="255" label="−1 – 1" />
          <item value="2.0" color="#fce0d0" alpha="255" label="1 – 2" />
          <item value="3.0" color="#f8bb9e" alpha="255" label="2 – 3" />
          <item value="4.0" color="#e98b6e" alpha="255" label="3 – 4" />
          <item value="5.0" color="#d05548" alpha="255" label="4 – 5" />
          <item value="6.0" color="#b41c2d" alpha="255" label="5 – 6" />
          <item value="inf" color="#7c0722" alpha="255" label="&gt; 6" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>