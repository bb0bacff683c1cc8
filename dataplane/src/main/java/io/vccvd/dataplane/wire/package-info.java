/**
 * Byte layouts that several protocols share: labels, the associated channel header, IP and UDP. Readers are flyweights
 * and nothing here allocates for a BFD packet or a frame. Depends on no other package.
 */
@NullMarked
package io.vccvd.dataplane.wire;

import org.jspecify.annotations.NullMarked;
