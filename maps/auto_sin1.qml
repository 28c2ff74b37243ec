<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="-0.225" classificationMax="0.05">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="-0.225" color="#460b5e" alpha="255" label="≤ −0.225" />
          <item value="-0.2" color="#482677" alpha="255" label="−0.225 – −0.2" />
          <item value="-0.175" color="#423f85" alpha="255" label="−0.2 – −0.175" />
          <item value="-0.15" color="#39558c" alpha="255" label="−0.175 – −0.15" />
          <item value="-0.125" color="#306a8e" alpha="255" label="−0.15 – −0.125" />
          <item value="-0.1" color="#287d8e" alpha="255" label="−0.125 – −0.1" />
          <item value="-0.075" color="#21918c" alpha="255" label="−0.1 – −0.075" />
          <item value="-0.05" color="#20a386" alpha="255" label="−0.075 – −0.05" />
          <item value="-0.025" color="#32b67a" alpha="255" label="−0.05 – −0.025" />
          <item value="0.0" color="#56c667" alpha="255" label="−0.025 – 0" />
          <item value="0.025" color="#84d44b" alpha="255" label="0 – 0.025" />
          <item value="0.05" color="#b8de29" alpha="255" label="0.025 – 0.05" />
          <item value="inf" color="#ece51b" alpha="255" label="&gt; 0.05" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>