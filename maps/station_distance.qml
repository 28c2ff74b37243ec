<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="50.0" classificationMax="350.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="50.0" color="#002859" alpha="255" label="≤ 50" />
          <item value="100.0" color="#2a3f6d" alpha="255" label="50 – 100" />
          <item value="150.0" color="#4f576c" alpha="255" label="100 – 150" />
          <item value="200.0" color="#6d6f72" alpha="255" label="150 – 200" />
          <item value="250.0" color="#8d8878" alpha="255" label="200 – 250" />
          <item value="300.0" color="#aea371" alpha="255" label="250 – 300" />
          <item value="350.0" color="#d2c060" alpha="255" label="300 – 350" />
          <item value="inf" color="#f9e03a" alpha="255" label="&gt; 350" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>