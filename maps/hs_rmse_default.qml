<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="3.3" classificationMax="5.5">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="3.3" color="#fcf0b2" alpha="255" label="≤ 3.3" />
          <item value="3.5" color="#feb078" alpha="255" label="3.3 – 3.5" />
          <item value="3.7" color="#f7705c" alpha="255" label="3.5 – 3.7" />
          <item value="4.0" color="#d2426f" alpha="255" label="3.7 – 4" />
          <item value="4.5" color="#992d80" alpha="255" label="4 – 4.5" />
          <item value="5.0" color="#641a80" alpha="255" label="4.5 – 5" />
          <item value="5.5" color="#2c115f" alpha="255" label="5 – 5.5" />
          <item value="inf" color="#03030f" alpha="255" label="&gt; 5.5" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>