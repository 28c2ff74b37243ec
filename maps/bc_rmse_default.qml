<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="3.6" classificationMax="11.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="3.6" color="#fcf0b2" alpha="255" label="≤ 3.6" />
          <item value="4.0" color="#feb078" alpha="255" label="3.6 – 4" />
          <item value="4.5" color="#f7705c" alpha="255" label="4 – 4.5" />
          <item value="5.0" color="#d2426f" alpha="255" label="4.5 – 5" />
          <item value="7.0" color="#992d80" alpha="255" label="5 – 7" />
          <item value="9.0" color="#641a80" alpha="255" label="7 – 9" />
          <item value="11.0" color="#2c115f" alpha="255" label="9 – 11" />
          <item value="inf" color="#03030f" alpha="255" label="&gt; 11" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>