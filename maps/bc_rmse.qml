<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="2.6" classificationMax="4.8">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" clip="0">
          <item value="2.6" color="#fcf0b2" alpha="255" label="≤ 2.6" />
          <item value="2.8" color="#fecc8f" alpha="255" label="2.6 – 2.8" />
          <item value="3.0" color="#fea772" alpha="255" label="2.8 – 3" />
          <item value="3.2" color="#fa815f" alpha="255" label="3 – 3.2" />
          <item value="3.4" color="#ef5d5e" alpha="255" label="3.2 – 3.4" />
          <item value="3.6" color="#d6456c" alpha="255" label="3.4 – 3.6" />
          <item value="3.8" color="#b5367a" alpha="255" label="3.6 – 3.8" />
          <item value="4.0" color="#942c80" alpha="255" label="3.8 – 4" />
          <item value="4.2" color="#752181" alpha="255" label="4 – 4.2" />
          <item value="4.4" color="#56147d" alpha="255" label="4.2 – 4.4" />
          <item value="4.6" color="#341069" alpha="255" label="4.4 – 4.6" />
          <item value="4.8" color="#160f3b" alpha="255" label="4.6 – 4.8" />
          <item value="inf" color="#03030f" alpha="255" label="&gt; 4.8" />
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>