<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="0.02" classificationMax="0.11">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="0.02" color="#460b5e" alpha="255" label="≤ 0.02" />
          <item value="0.03" color="#472c7a" alpha="255" label="0.02 – 0.03" />
          <item value="0.04" color="#3f4889" alpha="255" label="0.03 – 0.04" />
          <item value="0.05" color="#33628d" alpha="255" label="0.04 – 0.05" />
          <item value="0.06" color="#29798e" alpha="255" label="0.05 – 0.06" />
          <item value="0.07" color="#21918c" alpha="255" label="0.06 – 0.07" />
          <item value="0.08" color="#22a785" alpha="255" label="0.07 – 0.08" />
          <item value="0.09" color="#3fbc73" alpha="255" label="0.08 – 0.09" />
          <item value="0.1" color="#70cf57" alpha="255" label="0.09 – 0.1" />
          <item value="0.11" color="#addc30" alpha="255" label="0.1 – 0.11" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 0.11" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>