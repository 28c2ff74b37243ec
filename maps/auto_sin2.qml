<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="-0.01" classificationMax="0.07">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="-0.01" color="#460b5e" alpha="255" label="≤ −0.01" />
          <item value="0.0" color="#472f7d" alpha="255" label="−0.01 – 0" />
          <item value="0.01" color="#3c4f8a" alpha="255" label="0 – 0.01" />
          <item value="0.02" color="#306a8e" alpha="255" label="0.01 – 0.02" />
          <item value="0.03" color="#25838e" alpha="255" label="0.02 – 0.03" />
          <item value="0.04" color="#1e9d89" alpha="255" label="0.03 – 0.04" />
          <item value="0.05" color="#32b67a" alpha="255" label="0.04 – 0.05" />
          <item value="0.06" color="#63cb5f" alpha="255" label="0.05 – 0.06" />
          <item value="0.07" color="#a5db36" alpha="255" label="0.06 – 0.07" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 0.07" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>