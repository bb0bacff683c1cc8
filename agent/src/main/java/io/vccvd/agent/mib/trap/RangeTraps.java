package io.vccvd.agent.mib.trap;

import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.integer;

import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.snmp.notify.Lane;
import io.vccvd.agent.snmp.notify.Notification;
import java.util.List;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.VariableBinding;

/** The notifications of RFC 5601 and RFC 7331 that tell of a range of rows at once, by its first and its last. */
final class RangeTraps {
    private RangeTraps() {}

    /** Both bindings are of one column and hold the new state, whose number decides between the two notifications. */
    static Lane.RangeFormat format(Uptime uptime, OID column, int upState, OID up, OID down) {
        return (first, last, state) -> new Notification(
                state == upState ? up : down,
                uptime.ticks(),
                List.of(
                        new VariableBinding(below(column, first), integer(state)),
                        new VariableBinding(below(column, last), integer(state))));
    }
}
