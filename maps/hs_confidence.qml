<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="0.405" classificationMax="0.855">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="0.405" color="#460b5e" alpha="255" label="very poor (≤ 0.40)" />
          <item value="0.505" color="#423f85" alpha="255" label="poor (0.41–0.50)" />
          <item value="0.605" color="#306a8e" alpha="255" label="tolerable (0.51–0.60)" />
          <item value="0.655" color="#21918c" alpha="255" label="fair (0.61–0.65)" />
          <item value="0.755" color="#32b67a" alpha="255" label="good (0.66–0.75)" />
          <item value="0.855" color="#84d44b" alpha="255" label="very good (0.76–0.85)" />
          <item value="inf" color="#ece51b" alpha="255" label="excellent (&gt; 0.85)" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>