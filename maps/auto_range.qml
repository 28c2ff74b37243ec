<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="7.0" classificationMax="13.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="7.0" color="#460b5e" alpha="255" label="≤ 7" />
          <item value="8.0" color="#443983" alpha="255" label="7 – 8" />
          <item value="9.0" color="#355f8d" alpha="255" label="8 – 9" />
          <item value="10.0" color="#27808e" alpha="255" label="9 – 10" />
          <item value="11.0" color="#1fa188" alpha="255" label="10 – 11" />
          <item value="12.0" color="#44bf70" alpha="255" label="11 – 12" />
          <item value="13.0" color="#90d743" alpha="255" label="12 – 13" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 13" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>