<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="15.0" classificationMax="21.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="15.0" color="#2b0b57" alpha="255" label="≤ 15" />
          <item value="16.0" color="#5d126e" alpha="255" label="15 – 16" />
          <item value="17.0" color="#8d2369" alpha="255" label="16 – 17" />
          <item value="18.0" color="#bc3754" alpha="255" label="17 – 18" />
          <item value="19.0" color="#e25734" alpha="255" label="18 – 19" />
          <item value="20.0" color="#f8870e" alpha="255" label="19 – 20" />
          <item value="21.0" color="#fac026" alpha="255" label="20 – 21" />
          <item value="inf" color="#f3f68a" alpha="255" label="&gt; 21" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>