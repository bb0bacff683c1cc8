package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.forward.Egress;

/**
 * The seam between the engine and a network or a customer. A packet is appended to the buffer that {@link #begin} returns,
 * and is then queued by {@link #send} if it is OAM, or by {@link #sendFrame} if it is a customer's frame.
 */
public interface Link extends Egress {}
