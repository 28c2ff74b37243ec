<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="3.2" classificationMax="5.6">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="3.2" color="#fcf0b2" alpha="255" label="≤ 3.2" />
          <item value="3.4" color="#fecd90" alpha="255" label="3.2 – 3.4" />
          <item value="3.6" color="#feac76" alpha="255" label="3.4 – 3.6" />
          <item value="3.8" color="#fc8961" alpha="255" label="3.6 – 3.8" />
          <item value="4.0" color="#f4675c" alpha="255" label="3.8 – 4" />
          <item value="4.2" color="#e04c67" alpha="255" label="4 – 4.2" />
          <item value="4.4" color="#c53c74" alpha="255" label="4.2 – 4.4" />
          <item value="4.6" color="#a6317d" alpha="255" label="4.4 – 4.6" />
          <item value="4.8" color="#892881" alpha="255" label="4.6 – 4.8" />
          <item value="5.0" color="#6b1d81" alpha="255" label="4.8 – 5" />
          <item value="5.2" color="#4f127b" alpha="255" label="5 – 5.2" />
          <item value="5.4" color="#2f1163" alpha="255" label="5.2 – 5.4" />
          <item value="5.6" color="#150e38" alpha="255" label="5.4 – 5.6" />
          <item value="inf" color="#03030f" alpha="255" label="&gt; 5.6" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>