<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="0.15" classificationMax="0.19">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="0.15" color="#460b5e" alpha="255" label="≤ 0.15" />
          <item value="0.155" color="#423f85" alpha="255" label="0.15 – 0.155" />
          <item value="0.16" color="#306a8e" alpha="255" label="0.155 – 0.16" />
          <item value="0.165" color="#21918c" alpha="255" label="0.16 – 0.165" />
          <item value="0.175" color="#32b67a" alpha="255" label="0.165 – 0.175" />
          <item value="0.19" color="#84d44b" alpha="255" label="0.175 – 0.19" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 0.19" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>