<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="0.61" classificationMax="0.69">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="0.61" color="#460b5e" alpha="255" label="≤ 0.61" />
          <item value="0.62" color="#472f7d" alpha="255" label="0.61 – 0.62" />
          <item value="0.63" color="#3c4f8a" alpha="255" label="0.62 – 0.63" />
          <item value="0.64" color="#306a8e" alpha="255" label="0.63 – 0.64" />
          <item value="0.65" color="#25838e" alpha="255" label="0.64 – 0.65" />
          <item value="0.66" color="#1e9d89" alpha="255" label="0.65 – 0.66" />
          <item value="0.67" color="#32b67a" alpha="255" label="0.66 – 0.67" />
          <item value="0.68" color="#63cb5f" alpha="255" label="0.67 – 0.68" />
          <item value="0.69" color="#a5db36" alpha="255" label="0.68 – 0.69" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 0.69" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>