<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="0.6" classificationMax="0.8">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="0.6" color="#460b5e" alpha="255" label="≤ 0.6" />
          <item value="0.62" color="#482979" alpha="255" label="0.6 – 0.62" />
          <item value="0.64" color="#414487" alpha="255" label="0.62 – 0.64" />
          <item value="0.66" color="#365c8d" alpha="255" label="0.64 – 0.66" />
          <item value="0.68" color="#2c718e" alpha="255" label="0.66 – 0.68" />
          <item value="0.7" color="#24868e" alpha="255" label="0.68 – 0.7" />
          <item value="0.72" color="#1f9a8a" alpha="255" label="0.7 – 0.72" />
          <item value="0.74" color="#28ae80" alpha="255" label="0.72 – 0.74" />
          <item value="0.76" color="#4ac16d" alpha="255" label="0.74 – 0.76" />
          <item value="0.78" color="#7ad151" alpha="255" label="0.76 – 0.78" />
          <item value="0.8" color="#b2dd2d" alpha="255" label="0.78 – 0.8" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 0.8" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>