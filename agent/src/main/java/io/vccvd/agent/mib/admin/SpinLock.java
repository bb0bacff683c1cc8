package io.vccvd.agent.mib.admin;

import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.SetRequest;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.snmp.Syntax;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import org.snmp4j.smi.OID;

/** A scalar of RFC 2579's TestAndIncr, by which managers keep out of each other's way. */
public final class SpinLock {
    private SpinLock() {}

    /** A SET succeeds only with the present value, which then grows by one. The first value is random. */
    public static void declare(Mib mib, OID group, int number) {
        AtomicInteger present = new AtomicInteger(ThreadLocalRandom.current().nextInt(Integer.MAX_VALUE));
        mib.scalars(group, present::get).writable(number, Smi::integer, (request, index, value) -> {
            int offered = Integer.parseInt(Syntax.INTEGER.toText(value));
            Column.requireValid(offered >= 0);
            SetRequest.requireScalar(index);
            Column.requireConsistent(offered == present.get());
            request.afterCommit(() -> present.set((offered + 1) & Integer.MAX_VALUE));
        });
    }
}
