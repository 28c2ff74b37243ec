<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="15.5" classificationMax="21.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="15.5" color="#2b0b57" alpha="255" label="≤ 15.5" />
          <item value="16.0" color="#490b6a" alpha="255" label="15.5 – 16" />
          <item value="16.5" color="#65156e" alpha="255" label="16 – 16.5" />
          <item value="17.0" color="#801f6c" alpha="255" label="16.5 – 17" />
          <item value="17.5" color="#9d2964" alpha="255" label="17 – 17.5" />
          <item value="18.0" color="#b73557" alpha="255" label="17.5 – 18" />
          <item value="18.5" color="#d04545" alpha="255" label="18 – 18.5" />
          <item value="19.0" color="#e45a31" alpha="255" label="18.5 – 19" />
          <item value="19.5" color="#f3761b" alpha="255" label="19 – 19.5" />
          <item value="20.0" color="#fa9407" alpha="255" label="19.5 – 20" />
          <item value="20.5" color="#fbb61a" alpha="255" label="20 – 20.5" />
          <item value="21.0" color="#f6d746" alpha="255" label="20.5 – 21" />
          <item value="inf" color="#f3f68a" alpha="255" label="&gt; 21" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>