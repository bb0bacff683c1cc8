package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.vccv.channel.ReplyPath;

/** The plain IP path to a tunnel's far end, over which an LSP ping can be answered. */
public interface OutOfBand extends ReplyPath {}
