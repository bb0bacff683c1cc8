/**
 * Byte layouts that several protocols share: labels, the associated channel header, IP and UDP. Readers are flyweights
 * and nothing here allocates for a BFD packet or a frame. It uses no other protocol's package.
 *
 * <p>This package is API, apart from what is marked {@link Internal}.
 */
@NullMarked
package io.vccvd.dataplane.wire;

import io.vccvd.dataplane.Internal;
import org.jspecify.annotations.NullMarked;
