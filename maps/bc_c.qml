<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="1.4" classificationMax="2.2">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="1.4" color="#460b5e" alpha="255" label="≤ 1.4" />
          <item value="1.5" color="#472f7d" alpha="255" label="1.4 – 1.5" />
          <item value="1.6" color="#3c4f8a" alpha="255" label="1.5 – 1.6" />
          <item value="1.7" color="#306a8e" alpha="255" label="1.6 – 1.7" />
          <item value="1.8" color="#25838e" alpha="255" label="1.7 – 1.8" />
          <item value="1.9" color="#1e9d89" alpha="255" label="1.8 – 1.9" />
          <item value="2.0" color="#32b67a" alpha="255" label="1.9 – 2" />
          <item value="2.1" color="#63cb5f" alpha="255" label="2 – 2.1" />
          <item value="2.2" color="#a5db36" alpha="255" label="2.1 – 2.2" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 2.2" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>