<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="2.6" classificationMax="4.6">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="2.6" color="#fcf0b2" alpha="255" label="≤ 2.6" />
          <item value="2.8" color="#fec88c" alpha="255" label="2.6 – 2.8" />
          <item value="3.0" color="#fe9f6d" alpha="255" label="2.8 – 3" />
          <item value="3.2" color="#f8765c" alpha="255" label="3 – 3.2" />
          <item value="3.4" color="#e75263" alpha="255" label="3.2 – 3.4" />
          <item value="3.6" color="#c73d73" alpha="255" label="3.4 – 3.6" />
          <item value="3.8" color="#a5317e" alpha="255" label="3.6 – 3.8" />
          <item value="4.0" color="#812581" alpha="255" label="3.8 – 4" />
          <item value="4.2" color="#5f187f" alpha="255" label="4 – 4.2" />
          <item value="4.4" color="#3b0f70" alpha="255" label="4.2 – 4.4" />
          <item value="4.6" color="#19103f" alpha="255" label="4.4 – 4.6" />
          <item value="inf" color="#03030f" alpha="255" label="&gt; 4.6" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>