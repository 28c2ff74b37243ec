<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="4.0" classificationMax="11.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="4.0" color="#fcf0b2" alpha="255" label="≤ 4" />
          <item value="5.0" color="#feb97f" alpha="255" label="4 – 5" />
          <item value="6.0" color="#fa815f" alpha="255" label="5 – 6" />
          <item value="7.0" color="#e44f64" alpha="255" label="6 – 7" />
          <item value="8.0" color="#b5367a" alpha="255" label="7 – 8" />
          <item value="9.0" color="#842681" alpha="255" label="8 – 9" />
          <item value="10.0" color="#56147d" alpha="255" label="9 – 10" />
          <item value="11.0" color="#241253" alpha="255" label="10 – 11" />
          <item value="inf" color="#03030f" alpha="255" label="&gt; 11" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>