<?xml version='1.0' encoding='UTF-8'?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pacs.008.001.08">
  <FIToFICstmrCdtTrf>
    <GrpHdr>
      <MsgId>20190614EXAMPLE1000001</MsgId>
      <CreDtTm>2019-06-14T10:00:00-04:00</CreDtTm>
      <NbOfTxs>1</NbOfTxs>
      <SttlmInf>
        <SttlmMtd>CLRG</SttlmMtd>
        <ClrSys>
          <Cd>FDW</Cd>
        </ClrSys>
      </SttlmInf>
    </GrpHdr>
    <CdtTrfTxInf>
      <PmtId>
        <EndToEndId>NOTPROVIDED</EndToEndId>
        <UETR>00000000-0000-4000-8000-000000000001</UETR>
      </PmtId>
      <IntrBkSttlmAmt Ccy="USD">184375000.00</IntrBkSttlmAmt>
      <IntrBkSttlmDt>2019-06-14</IntrBkSttlmDt>
      <ChrgBr>SLEV</ChrgBr>
      <Dbtr>
        <Nm>First bank</Nm>
      </Dbtr>
      <DbtrAgt>
        <FinInstnId>
          <BICFI>EXMPUS31</BICFI>
        </FinInstnId>
      </DbtrAgt>
      <CdtrAgt>
        <FinInstnId>
          <BICFI>EXMPUS32</BICFI>
        </FinInstnId>
      </CdtrAgt>
      <Cdtr>
        <Nm>The clearing house</Nm>
      </Cdtr>
      <CdtrAcct>
        <Id>
          <Othr>
            <Id>7700112233</Id>
          </Othr>
        </Id>
      </CdtrAcct>
      <RmtInf>
        <Ustrd>Loss allocation LA-000006</Ustrd>
      </RmtInf>
    </CdtTrfTxInf>
  </FIToFICstmrCdtTrf>
</Document>
