package io.vccvd.agent.snmp.notify;

import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** What waits to be sent. */
sealed interface News {
    /** A row has entered a state. Neighbouring rows with equal changes share one notification (RFC 5601, RFC 7331). */
    record Change(Lane.RangeFormat format, int state) implements News {}

    /** One notification. It is moot, and is not sent, once it would raise an alarm for something that was deleted. */
    record Single(Supplier<Notification> notification, BooleanSupplier moot) implements News {
        static Single of(Notification notification) {
            return new Single(() -> notification, () -> false);
        }
    }
}
