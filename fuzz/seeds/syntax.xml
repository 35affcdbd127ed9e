<?xml version="1.0" encoding="windows-1252" standalone="yes"?>
<!DOCTYPE any [ <!ENTITY e "a&#38;amp;b"> <!ENTITY f "&e;&e;"> <!ATTLIST any a CDATA "1"> <!-- c --> ]>
<?pi data?>
<any xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <b c='&f;&#x41;' xml:lang="en">&e;<![CDATA[<]]><!-- c --></b>
  <n xsi:type="xs:QName">xs:int</n>
</any>
