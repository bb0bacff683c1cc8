package io.vccvd.agent.snmp.notify;

import io.vccvd.agent.snmp.Smi;
import java.util.List;
import java.util.stream.Stream;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.VariableBinding;

/** A notification, and the sysUpTime at which it arose. */
public record Notification(OID type, long ticks, List<VariableBinding> bindings) {
    /** The bindings as they are sent (RFC 3416 §4.2.6). */
    public List<VariableBinding> allBindings() {
        return Stream.concat(
                        Stream.of(
                                new VariableBinding(SnmpConstants.sysUpTime, Smi.ticks(ticks)),
                                new VariableBinding(SnmpConstants.snmpTrapOID, type)),
                        bindings.stream())
                .toList();
    }
}
