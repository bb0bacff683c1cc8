package io.vccvd.agent.snmp.notify;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.snmp4j.PDU;
import org.snmp4j.Session;
import org.snmp4j.Target;
import org.snmp4j.TransportMapping;
import org.snmp4j.event.ResponseEvent;
import org.snmp4j.event.ResponseListener;
import org.snmp4j.smi.Address;

/**
 * The session through which the library's originator sends. It only notes where each notification is to go. With a real
 * session the originator would wait for each inform's answer before it turned to the next target.
 */
record Collector(Consumer<Address> destinations) implements Session {
    @Override
    public <A extends Address> @Nullable ResponseEvent<A> send(PDU pdu, Target<A> target) {
        destinations.accept(target.getAddress());
        return null;
    }

    @Override
    public <A extends Address> @Nullable ResponseEvent<A> send(
            PDU pdu, Target<A> target, TransportMapping<? super A> transport) {
        return send(pdu, target);
    }

    @Override
    public <A extends Address> void send(PDU pdu, Target<A> target, Object handle, ResponseListener listener) {
        send(pdu, target);
    }

    @Override
    public <A extends Address> void send(
            PDU pdu,
            Target<A> target,
            TransportMapping<? super A> transport,
            Object handle,
            ResponseListener listener) {
        send(pdu, target);
    }

    @Override
    public void cancel(PDU pdu, ResponseListener listener) {}

    @Override
    public void setLocalEngine(byte[] engine, int boots, int time) {}

    @Override
    public byte[] getLocalEngineID() {
        return new byte[0];
    }

    @Override
    public void close() {}
}
