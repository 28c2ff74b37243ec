<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="-0.3" classificationMax="0.15">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="-0.3" color="#460b5e" alpha="255" label="≤ −0.3" />
          <item value="-0.25" color="#472c7a" alpha="255" label="−0.3 – −0.25" />
          <item value="-0.2" color="#3f4889" alpha="255" label="−0.25 – −0.2" />
          <item value="-0.15" color="#33628d" alpha="255" label="−0.2 – −0.15" />
          <item value="-0.1" color="#29798e" alpha="255" label="−0.15 – −0.1" />
          <item value="-0.05" color="#21918c" alpha="255" label="−0.1 – −0.05" />
          <item value="0.0" color="#22a785" alpha="255" label="−0.05 – 0" />
          <item value="0.05" color="#3fbc73" alpha="255" label="0 – 0.05" />
          <item value="0.1" color="#70cf57" alpha="255" label="0.05 – 0.1" />
          <item value="0.15" color="#addc30" alpha="255" label="0.1 – 0.15" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 0.15" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>