package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.forward.Ingress;

/** Takes the packets of one local port in {@link #receive}, finds their pseudowire, and tells VCCV from customers' frames. */
public interface Demultiplexer extends Ingress {}
