<?xml version='1.0' encoding='UTF-8'?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pacs.004.001.10">
  <PmtRtr>
    <GrpHdr>
      <MsgId>20190614EXAMPLE2000001</MsgId>
      <CreDtTm>2019-06-14T10:00:00-04:00</CreDtTm>
      <NbOfTxs>1</NbOfTxs>
      <SttlmInf>
        <SttlmMtd>CLRG</SttlmMtd>
        <ClrSys>
          <Cd>FDW</Cd>
        </ClrSys>
      </SttlmInf>
    </GrpHdr>
    <TxInf>
      <OrgnlUETR>00000000-0000-4000-8000-000000000001</OrgnlUETR>
      <RtrdIntrBkSttlmAmt Ccy="USD">184375000.00</RtrdIntrBkSttlmAmt>
      <IntrBkSttlmDt>2019-06-14</IntrBkSttlmDt>
      <RtrRsnInf>
        <Rsn>
          <Cd>FOCR</Cd>
        </Rsn>
      </RtrRsnInf>
    </TxInf>
  </PmtRtr>
</Document>
