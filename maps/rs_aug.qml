<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="10.0" classificationMax="24.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="10.0" color="#2b0b57" alpha="255" label="≤ 10" />
          <item value="12.0" color="#57106e" alpha="255" label="10 – 12" />
          <item value="14.0" color="#801f6c" alpha="255" label="12 – 14" />
          <item value="16.0" color="#ab2f5e" alpha="255" label="14 – 16" />
          <item value="18.0" color="#d04545" alpha="255" label="16 – 18" />
          <item value="20.0" color="#ec6726" alpha="255" label="18 – 20" />
          <item value="22.0" color="#fa9407" alpha="255" label="20 – 22" />
          <item value="24.0" color="#f9c72f" alpha="255" label="22 – 24" />
          <item value="inf" color="#f3f68a" alpha="255" label="&gt; 24" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>