<?xml version="1.0" encoding="UTF-8"?>
<info:toolkitInfoModel xmlns:info="http://www.ibm.com/xmlns/prod/streams/spl/toolkitInfo">
  <info:identity>
    <info:name>StreamsBeamJob</info:name>
    <info:description>An Apache Beam job and the operator that runs it</info:description>
    <info:version>1.0.0</info:version>
    <info:requiredProductVersion>4.2.0</info:requiredProductVersion>
  </info:identity>
  <info:dependencies/>
</info:toolkitInfoModel>
