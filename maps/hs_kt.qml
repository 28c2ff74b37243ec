<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="0.15" classificationMax="0.2">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="0.15" color="#460b5e" alpha="255" label="≤ 0.15" />
          <item value="0.155" color="#482979" alpha="255" label="0.15 – 0.155" />
          <item value="0.16" color="#414487" alpha="255" label="0.155 – 0.16" />
          <item value="0.165" color="#365c8d" alpha="255" label="0.16 – 0.165" />
          <item value="0.17" color="#2c718e" alpha="255" label="0.165 – 0.17" />
          <item value="0.175" color="#24868e" alpha="255" label="0.17 – 0.175" />
          <item value="0.18" color="#1f9a8a" alpha="255" label="0.175 – 0.18" />
          <item value="0.185" color="#28ae80" alpha="255" label="0.18 – 0.185" />
          <item value="0.19" color="#4ac16d" alpha="255" label="0.185 – 0.19" />
          <item value="0.195" color="#7ad151" alpha="255" label="0.19 – 0.195" />
          <item value="0.2" color="#b2dd2d" alpha="255" label="0.195 – 0.2" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 0.2" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>