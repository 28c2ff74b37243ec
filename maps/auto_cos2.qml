<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="-0.08" classificationMax="0.04">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="-0.08" color="#460b5e" alpha="255" label="≤ −0.08" />
          <item value="-0.06" color="#443983" alpha="255" label="−0.08 – −0.06" />
          <item value="-0.04" color="#355f8d" alpha="255" label="−0.06 – −0.04" />
          <item value="-0.02" color="#27808e" alpha="255" label="−0.04 – −0.02" />
          <item value="0.0" color="#1fa188" alpha="255" label="−0.02 – 0" />
          <item value="0.02" color="#44bf70" alpha="255" label="0 – 0.02" />
          <item value="0.04" color="#90d743" alpha="255" label="0.02 – 0.04" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 0.04" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>