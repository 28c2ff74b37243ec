<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="6.5" classificationMax="13.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="6.5" color="#460b5e" alpha="255" label="≤ 6.5" />
          <item value="7.0" color="#482374" alpha="255" label="6.5 – 7" />
          <item value="7.5" color="#443983" alpha="255" label="7 – 7.5" />
          <item value="8.0" color="#3d4d8a" alpha="255" label="7.5 – 8" />
          <item value="8.5" color="#355f8d" alpha="255" label="8 – 8.5" />
          <item value="9.0" color="#2d708e" alpha="255" label="8.5 – 9" />
          <item value="9.5" color="#27808e" alpha="255" label="9 – 9.5" />
          <item value="10.0" color="#21918c" alpha="255" label="9.5 – 10" />
          <item value="10.5" color="#1fa188" alpha="255" label="10 – 10.5" />
          <item value="11.0" color="#2ab07f" alpha="255" label="10.5 – 11" />
          <item value="11.5" color="#44bf70" alpha="255" label="11 – 11.5" />
          <item value="12.0" color="#67cc5c" alpha="255" label="11.5 – 12" />
          <item value="12.5" color="#90d743" alpha="255" label="12 – 12.5" />
          <item value="13.0" color="#c0df25" alpha="255" label="12.5 – 13" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 13" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>