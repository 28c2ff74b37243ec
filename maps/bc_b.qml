<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="0.015" classificationMax="0.08">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="0.015" color="#460b5e" alpha="255" label="≤ 0.015" />
          <item value="0.02" color="#423f85" alpha="255" label="0.015 – 0.02" />
          <item value="0.025" color="#306a8e" alpha="255" label="0.02 – 0.025" />
          <item value="0.03" color="#21918c" alpha="255" label="0.025 – 0.03" />
          <item value="0.04" color="#32b67a" alpha="255" label="0.03 – 0.04" />
          <item value="0.08" color="#84d44b" alpha="255" label="0.04 – 0.08" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 0.08" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>