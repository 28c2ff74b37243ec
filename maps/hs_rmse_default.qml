<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="3.2" classificationMax="5.8">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="3.2" color="#fcf0b2" alpha="255" label="≤ 3.2" />
          <item value="3.4" color="#fed194" alpha="255" label="3.2 – 3.4" />
          <item value="3.6" color="#feb078" alpha="255" label="3.4 – 3.6" />
          <item value="3.8" color="#fc9065" alpha="255" label="3.6 – 3.8" />
          <item value="4.0" color="#f7705c" alpha="255" label="3.8 – 4" />
          <item value="4.2" color="#e95462" alpha="255" label="4 – 4.2" />
          <item value="4.4" color="#d2426f" alpha="255" label="4.2 – 4.4" />
          <item value="4.6" color="#b5367a" alpha="255" label="4.4 – 4.6" />
          <item value="4.8" color="#992d80" alpha="255" label="4.6 – 4.8" />
          <item value="5.0" color="#7e2482" alpha="255" label="4.8 – 5" />
          <item value="5.2" color="#641a80" alpha="255" label="5 – 5.2" />
          <item value="5.4" color="#491078" alpha="255" label="5.2 – 5.4" />
          <item value="5.6" color="#2c115f" alpha="255" label="5.4 – 5.6" />
          <item value="5.8" color="#130d34" alpha="255" label="5.6 – 5.8" />
          <item value="inf" color="#03030f" alpha="255" label="&gt; 5.8" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>