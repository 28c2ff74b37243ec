<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="1.3" classificationMax="2.4">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="1.3" color="#460b5e" alpha="255" label="≤ 1.3" />
          <item value="1.4" color="#482677" alpha="255" label="1.3 – 1.4" />
          <item value="1.5" color="#423f85" alpha="255" label="1.4 – 1.5" />
          <item value="1.6" color="#39558c" alpha="255" label="1.5 – 1.6" />
          <item value="1.7" color="#306a8e" alpha="255" label="1.6 – 1.7" />
          <item value="1.8" color="#287d8e" alpha="255" label="1.7 – 1.8" />
          <item value="1.9" color="#21918c" alpha="255" label="1.8 – 1.9" />
          <item value="2.0" color="#20a386" alpha="255" label="1.9 – 2" />
          <item value="2.1" color="#32b67a" alpha="255" label="2 – 2.1" />
          <item value="2.2" color="#56c667" alpha="255" label="2.1 – 2.2" />
          <item value="2.3" color="#84d44b" alpha="255" label="2.2 – 2.3" />
          <item value="2.4" color="#b8de29" alpha="255" label="2.3 – 2.4" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 2.4" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>