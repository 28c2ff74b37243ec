<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="1.6" classificationMax="2.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="1.6" color="#481c6e" alpha="255" label="≤ 1.6" />
          <item value="1.7" color="#3c508b" alpha="255" label="1.6 – 1.7" />
          <item value="1.8" color="#287c8e" alpha="255" label="1.7 – 1.8" />
          <item value="1.9" color="#20a486" alpha="255" label="1.8 – 1.9" />
          <item value="2.0" color="#60ca60" alpha="255" label="1.9 – 2" />
          <item value="inf" color="#cde11d" alpha="255" label="&gt; 2" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>