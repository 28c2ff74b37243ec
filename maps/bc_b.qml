<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="0.01" classificationMax="0.08">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="0.01" color="#460b5e" alpha="255" label="≤ 0.01" />
          <item value="0.02" color="#46337f" alpha="255" label="0.01 – 0.02" />
          <item value="0.03" color="#39558c" alpha="255" label="0.02 – 0.03" />
          <item value="0.04" color="#2c738e" alpha="255" label="0.03 – 0.04" />
          <item value="0.05" color="#21918c" alpha="255" label="0.04 – 0.05" />
          <item value="0.06" color="#26ad81" alpha="255" label="0.05 – 0.06" />
          <item value="0.07" color="#56c667" alpha="255" label="0.06 – 0.07" />
          <item value="0.08" color="#9dd93b" alpha="255" label="0.07 – 0.08" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 0.08" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>