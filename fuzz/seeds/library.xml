<?xml version="1.0" encoding="UTF-8"?>
<library xmlns:ns1="urn:example:sample" xmlns="urn:example:library" ns1:extension1="sample">
  <map id="stone598" number="2"><subject xmlns="" xmlns:sample="urn:example:sample">sample:river</subject><subject xmlns="" xmlns:sample="urn:example:sample">sample:north</subject>Lima334<kind xmlns="" xmlns:ns2="urn:example:elsewhere">ns2:foreign</kind>Omega508</map>
  <map id="Lima672" number="5"><subject xmlns="" xmlns:sample="urn:example:sample">sample:river</subject>sample858<subject xmlns="" xmlns:sample="urn:example:sample">sample:north</subject>sample915<kind xmlns="">plain</kind></map>
  <book id="stone265" number="1">river924<subject xmlns="" xmlns:sample="urn:example:sample">sample:Omega</subject><subject xmlns="">north</subject><kind xmlns="">plain</kind>north61</book>
  <book id="Alpha681" number="04">
    <subject xmlns="">Alpha</subject>
    <subject xmlns="">Delta</subject>
    <kind xmlns="">plain</kind>
  </book>
  <loan xmlns="" about="Alpha681">
    <copy>4</copy>
    <holder xmlns:l="urn:example:library" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="l:Person" name="Delta north364"/>
    <due>2006-05-14Z</due>
  </loan>
  <loan xmlns="" about="stone598">
    <holder xmlns:l="urn:example:library" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="l:Person" name="north149"/>
    <copy>1</copy>
    <due xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:nil="true"/>
  </loan>
  <loan xmlns="" about="stone265">
    <holder xmlns:l="urn:example:library" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="l:Person" name="stone292"/>
    <copy>5</copy>
    <due>2031-04-07</due>
  </loan>
  <loan xmlns="" about="stone598 stone598 stone598 stone598">
    <due>2009-04-03Z</due>
    <copy>3</copy>
    <holder xmlns:l="urn:example:library" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="l:Person" name="LimaéLima726"/>
  </loan>
  <loan xmlns="" about="stone598 stone598 stone598">
    <copy>2</copy>
    <due>1994-06-07-05:30</due>
    <holder xmlns:l="urn:example:library" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="l:Person" name="north&amp;Lima38"/>
  </loan>
  <shelf xmlns="">
    <label>Delta]]&gt;river632</label>
  </shelf>
  <map id="Alpha541" number="3"><subject xmlns="" xmlns:sample="urn:example:sample">sample:north</subject><kind xmlns="" xmlns:ns2="urn:example:elsewhere">ns2:foreign</kind>Delta564</map>
</library>
