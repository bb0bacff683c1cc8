<?xml version="1.0" encoding="UTF-8"?>
<!-- Events for OpenNMS. An alarm is kept for each pseudowire, and the event of its recovery clears it. -->
<events xmlns="http://xmlns.opennms.org/xsd/eventconf">
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>1</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdBfdDown</uei>
    <event-label>vccvdBfdDown</event-label>
    <descr>Pseudowire %parm[#1]% (PW ID %parm[#2]%): BFD is down, diagnostic %parm[#5]%</descr>
    <logmsg dest="logndisplay">Pseudowire %parm[#1]% (PW ID %parm[#2]%): BFD is down, diagnostic %parm[#5]%</logmsg>
    <severity>Major</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%" alarm-type="1"/>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>2</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdBfdUp</uei>
    <event-label>vccvdBfdUp</event-label>
    <descr>Pseudowire %parm[#1]% (PW ID %parm[#2]%): BFD is up</descr>
    <logmsg dest="logndisplay">Pseudowire %parm[#1]% (PW ID %parm[#2]%): BFD is up</logmsg>
    <severity>Normal</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%" alarm-type="2"
                clear-key="uei.opennms.org/vendor/vccvd/vccvdBfdDown:%dpname%:%nodeid%:%parm[#1]%"/>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>3</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdUnsolicitedVccv</uei>
    <event-label>vccvdUnsolicitedVccv</event-label>
    <descr>Pseudowire %parm[#1]% (PW ID %parm[#2]%) received VCCV that it did not advertise</descr>
    <logmsg dest="logndisplay">Pseudowire %parm[#1]% (PW ID %parm[#2]%) received VCCV that it did not advertise</logmsg>
    <severity>Warning</severity>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>4</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdNotificationsHeldBack</uei>
    <event-label>vccvdNotificationsHeldBack</event-label>
    <descr>Notifications were held back (%parm[#1]% in all): read vccvdAlarmTable</descr>
    <logmsg dest="logndisplay">Notifications were held back (%parm[#1]% in all): read vccvdAlarmTable</logmsg>
    <severity>Warning</severity>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>5</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdFaultChange</uei>
    <event-label>vccvdFaultChange</event-label>
    <descr>Pseudowire %parm[#1]% (PW ID %parm[#2]%) has new local or remote faults</descr>
    <logmsg dest="logndisplay">Pseudowire %parm[#1]% (PW ID %parm[#2]%) has new local or remote faults</logmsg>
    <severity>Warning</severity>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>6</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdPingLoss</uei>
    <event-label>vccvdPingLoss</event-label>
    <descr>Pseudowire %parm[#1]% (PW ID %parm[#2]%) does not answer its periodic ping</descr>
    <logmsg dest="logndisplay">Pseudowire %parm[#1]% (PW ID %parm[#2]%) does not answer its periodic ping</logmsg>
    <severity>Major</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%" alarm-type="1"/>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>7</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdPingRestored</uei>
    <event-label>vccvdPingRestored</event-label>
    <descr>Pseudowire %parm[#1]% (PW ID %parm[#2]%) answers its periodic ping again</descr>
    <logmsg dest="logndisplay">Pseudowire %parm[#1]% (PW ID %parm[#2]%) answers its periodic ping again</logmsg>
    <severity>Normal</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%" alarm-type="2"
                clear-key="uei.opennms.org/vendor/vccvd/vccvdPingLoss:%dpname%:%nodeid%:%parm[#1]%"/>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>8</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdPingCompleted</uei>
    <event-label>vccvdPingCompleted</event-label>
    <descr>Pseudowire %parm[#1]% (PW ID %parm[#2]%): %parm[#7]% of %parm[#6]% pings were answered</descr>
    <logmsg dest="logndisplay">Pseudowire %parm[#1]% (PW ID %parm[#2]%): %parm[#7]% of %parm[#6]% pings were answered</logmsg>
    <severity>Normal</severity>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>9</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdPeerDown</uei>
    <event-label>vccvdPeerDown</event-label>
    <descr>The signalling session with %parm[#1]% ended: %parm[#4]%</descr>
    <logmsg dest="logndisplay">The signalling session with %parm[#1]% ended: %parm[#4]%</logmsg>
    <severity>Major</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%" alarm-type="1"/>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>10</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdPeerUp</uei>
    <event-label>vccvdPeerUp</event-label>
    <descr>The signalling session with %parm[#1]% is up</descr>
    <logmsg dest="logndisplay">The signalling session with %parm[#1]% is up</logmsg>
    <severity>Normal</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%" alarm-type="2"
                clear-key="uei.opennms.org/vendor/vccvd/vccvdPeerDown:%dpname%:%nodeid%:%parm[#1]%"/>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>11</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdLspDown</uei>
    <event-label>vccvdLspDown</event-label>
    <descr>LSP %parm[#1]% is down, reason %parm[#2]%</descr>
    <logmsg dest="logndisplay">LSP %parm[#1]% is down, reason %parm[#2]%</logmsg>
    <severity>Major</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%" alarm-type="1"/>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>12</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdLspUp</uei>
    <event-label>vccvdLspUp</event-label>
    <descr>LSP %parm[#1]% is up</descr>
    <logmsg dest="logndisplay">LSP %parm[#1]% is up</logmsg>
    <severity>Normal</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%" alarm-type="2"
                clear-key="uei.opennms.org/vendor/vccvd/vccvdLspDown:%dpname%:%nodeid%:%parm[#1]%"/>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>13</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdLspMisConnectivity</uei>
    <event-label>vccvdLspMisConnectivity</event-label>
    <descr>LSP %parm[#1]% is misconnected: it receives %parm[#2]%</descr>
    <logmsg dest="logndisplay">LSP %parm[#1]% is misconnected: it receives %parm[#2]%</logmsg>
    <severity>Major</severity>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>14</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdRouteVerified</uei>
    <event-label>vccvdRouteVerified</event-label>
    <descr>LSP %parm[#1]%: %parm[#6]%</descr>
    <logmsg dest="logndisplay">LSP %parm[#1]%: %parm[#6]%</logmsg>
    <severity>Normal</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%" alarm-type="2"
                clear-key="uei.opennms.org/vendor/vccvd/vccvdRouteFailed:%dpname%:%nodeid%:%parm[#1]%"/>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>70</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdPwRouteVerified</uei>
    <event-label>vccvdPwRouteVerified</event-label>
    <descr>Pseudowire %parm[#1]%: %parm[#9]%</descr>
    <logmsg dest="logndisplay">Pseudowire %parm[#1]%: %parm[#9]%</logmsg>
    <severity>Normal</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%" alarm-type="2"
                clear-key="uei.opennms.org/vendor/vccvd/vccvdPwRouteFailed:%dpname%:%nodeid%:%parm[#1]%"/>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>15</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdRouteFailed</uei>
    <event-label>vccvdRouteFailed</event-label>
    <descr>LSP %parm[#1]%: %parm[#6]%</descr>
    <logmsg dest="logndisplay">LSP %parm[#1]%: %parm[#6]%</logmsg>
    <severity>Minor</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%" alarm-type="1"/>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>71</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdPwRouteFailed</uei>
    <event-label>vccvdPwRouteFailed</event-label>
    <descr>Pseudowire %parm[#1]%: %parm[#9]%</descr>
    <logmsg dest="logndisplay">Pseudowire %parm[#1]%: %parm[#9]%</logmsg>
    <severity>Minor</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%" alarm-type="1"/>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>16</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdRouteChanged</uei>
    <event-label>vccvdRouteChanged</event-label>
    <descr>The route of LSP %parm[#1]% has changed</descr>
    <logmsg dest="logndisplay">The route of LSP %parm[#1]% has changed</logmsg>
    <severity>Warning</severity>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>72</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdPwRouteChanged</uei>
    <event-label>vccvdPwRouteChanged</event-label>
    <descr>The route of Pseudowire %parm[#1]% has changed</descr>
    <logmsg dest="logndisplay">The route of Pseudowire %parm[#1]% has changed</logmsg>
    <severity>Warning</severity>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>17</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdPwMisConnectivity</uei>
    <event-label>vccvdPwMisConnectivity</event-label>
    <descr>Pseudowire %parm[#1]% is misconnected: it receives %parm[#5]%</descr>
    <logmsg dest="logndisplay">Pseudowire %parm[#1]% is misconnected: it receives %parm[#5]%</logmsg>
    <severity>Major</severity>
  </event>
  <!-- The first event that matches is used, so the last of these three takes every other severity. -->
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>18</mevalue></maskelement>
      <varbind><vbnumber>4</vbnumber><vbvalue>3</vbvalue></varbind>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdAlarmRaised</uei>
    <event-label>vccvdAlarmRaised, warning</event-label>
    <descr>%parm[#1]%: alarm of type %parm[#2]%: %parm[#3]%</descr>
    <logmsg dest="logndisplay">%parm[#1]%: alarm of type %parm[#2]%: %parm[#3]%</logmsg>
    <severity>Warning</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%:%parm[#2]%" alarm-type="1">
      <update-field field-name="severity" update-on-reduction="true"/>
    </alarm-data>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>18</mevalue></maskelement>
      <varbind><vbnumber>4</vbnumber><vbvalue>4</vbvalue></varbind>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdAlarmRaised</uei>
    <event-label>vccvdAlarmRaised, minor</event-label>
    <descr>%parm[#1]%: alarm of type %parm[#2]%: %parm[#3]%</descr>
    <logmsg dest="logndisplay">%parm[#1]%: alarm of type %parm[#2]%: %parm[#3]%</logmsg>
    <severity>Minor</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%:%parm[#2]%" alarm-type="1">
      <update-field field-name="severity" update-on-reduction="true"/>
    </alarm-data>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>18</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdAlarmRaised</uei>
    <event-label>vccvdAlarmRaised</event-label>
    <descr>%parm[#1]%: alarm of type %parm[#2]%: %parm[#3]%</descr>
    <logmsg dest="logndisplay">%parm[#1]%: alarm of type %parm[#2]%: %parm[#3]%</logmsg>
    <severity>Major</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%:%parm[#2]%" alarm-type="1">
      <update-field field-name="severity" update-on-reduction="true"/>
    </alarm-data>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>19</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdAlarmCleared</uei>
    <event-label>vccvdAlarmCleared</event-label>
    <descr>%parm[#1]%: the alarm of type %parm[#2]% is cleared</descr>
    <logmsg dest="logndisplay">%parm[#1]%: the alarm of type %parm[#2]% is cleared</logmsg>
    <severity>Normal</severity>
    <alarm-data reduction-key="%uei%:%dpname%:%nodeid%:%parm[#1]%:%parm[#2]%" alarm-type="2"
                clear-key="uei.opennms.org/vendor/vccvd/vccvdAlarmRaised:%dpname%:%nodeid%:%parm[#1]%:%parm[#2]%"/>
  </event>
  <event>
    <mask>
      <maskelement><mename>id</mename><mevalue>.1.3.6.1.4.1.32473.5085</mevalue></maskelement>
      <maskelement><mename>generic</mename><mevalue>6</mevalue></maskelement>
      <maskelement><mename>specific</mename><mevalue>40</mevalue></maskelement>
    </mask>
    <uei>uei.opennms.org/vendor/vccvd/vccvdSwitchover</uei>
    <event-label>vccvdSwitchover</event-label>
    <descr>Redundancy group %parm[#1]% moved from %parm[#2]% to %parm[#3]%, cause %parm[#4]%</descr>
    <logmsg dest="logndisplay">Redundancy group %parm[#1]% moved from %parm[#2]% to %parm[#3]%, cause %parm[#4]%</logmsg>
    <severity>Warning</severity>
  </event>
</events>
