<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="15.0" classificationMax="21.5">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="15.0" color="#2b0b57" alpha="255" label="≤ 15" />
          <item value="15.5" color="#450a69" alpha="255" label="15 – 15.5" />
          <item value="16.0" color="#5d126e" alpha="255" label="15.5 – 16" />
          <item value="16.5" color="#751b6e" alpha="255" label="16 – 16.5" />
          <item value="17.0" color="#8d2369" alpha="255" label="16.5 – 17" />
          <item value="17.5" color="#a52c60" alpha="255" label="17 – 17.5" />
          <item value="18.0" color="#bc3754" alpha="255" label="17.5 – 18" />
          <item value="18.5" color="#d04545" alpha="255" label="18 – 18.5" />
          <item value="19.0" color="#e25734" alpha="255" label="18.5 – 19" />
          <item value="19.5" color="#ef6e21" alpha="255" label="19 – 19.5" />
          <item value="20.0" color="#f8870e" alpha="255" label="19.5 – 20" />
          <item value="20.5" color="#fca309" alpha="255" label="20 – 20.5" />
          <item value="21.0" color="#fac026" alpha="255" label="20.5 – 21" />
          <item value="21.5" color="#f4dd4f" alpha="255" label="21 – 21.5" />
          <item value="inf" color="#f3f68a" alpha="255" label="&gt; 21.5" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>