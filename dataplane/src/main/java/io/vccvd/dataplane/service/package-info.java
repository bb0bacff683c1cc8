/**
 * Services that are made of several pseudowires: a redundancy group chooses among them, and a switching point joins two.
 *
 * <p>It runs on the engine's thread, and any thread may read a status. It acts only through the pseudowires, and knows nothing
 * of bytes or sockets.
 */
@NullMarked
package io.vccvd.dataplane.service;

import org.jspecify.annotations.NullMarked;
