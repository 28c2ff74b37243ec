<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="3.0" classificationMax="4.75">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="3.0" color="#fcf0b2" alpha="255" label="≤ 3" />
          <item value="3.25" color="#feb97f" alpha="255" label="3 – 3.25" />
          <item value="3.5" color="#fa815f" alpha="255" label="3.25 – 3.5" />
          <item value="3.75" color="#e44f64" alpha="255" label="3.5 – 3.75" />
          <item value="4.0" color="#b5367a" alpha="255" label="3.75 – 4" />
          <item value="4.25" color="#842681" alpha="255" label="4 – 4.25" />
          <item value="4.5" color="#56147d" alpha="255" label="4.25 – 4.5" />
          <item value="4.75" color="#241253" alpha="255" label="4.5 – 4.75" />
          <item value="inf" color="#03030f" alpha="255" label="&gt; 4.75" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>