package io.vccvd.agent.netconf;

import java.io.InputStream;
import java.io.OutputStream;
import java.util.function.BooleanSupplier;

/**
 * What carries a session.
 *
 * @param disconnect closes it without waiting
 * @param hasHungUp says whether the client has gone, without reading. It is never called during a write.
 */
record Transport(InputStream in, OutputStream out, Runnable disconnect, BooleanSupplier hasHungUp) {}
