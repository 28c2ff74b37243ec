<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="2.5" classificationMax="4.5">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="2.5" color="#fcf0b2" alpha="255" label="≤ 2.5" />
          <item value="2.75" color="#febf84" alpha="255" label="2.5 – 2.75" />
          <item value="3.0" color="#fc8c63" alpha="255" label="2.75 – 3" />
          <item value="3.25" color="#ef5d5e" alpha="255" label="3 – 3.25" />
          <item value="3.5" color="#cc3f71" alpha="255" label="3.25 – 3.5" />
          <item value="3.75" color="#a02f7f" alpha="255" label="3.5 – 3.75" />
          <item value="4.0" color="#752181" alpha="255" label="3.75 – 4" />
          <item value="4.25" color="#4c117a" alpha="255" label="4 – 4.25" />
          <item value="4.5" color="#20114b" alpha="255" label="4.25 – 4.5" />
          <item value="inf" color="#03030f" alpha="255" label="&gt; 4.5" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>