package io.vccvd.dataplane.pw;

import java.net.InetAddress;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * A switching PE that a pseudowire crosses, as LDP tells of it (RFC 6073 §7.4). Each part is there only if that PE gave it.
 *
 * @param pwId that of the segment beyond the switching PE
 * @param names those of the segment beyond it, as the PE at that segment's far end has them
 * @param local the switching PE's address
 * @param remote the address of the PE beyond it; it may be left out where it is that of the switching point before
 * @param description without control characters, or nothing
 * @param encoded its sub-TLVs as they came, in hex, to be passed on unchanged; nothing for one that did not come by LDP
 */
public record SwitchingPoint(
        OptionalLong pwId,
        Optional<Identity.Fec129> names,
        Optional<InetAddress> local,
        Optional<InetAddress> remote,
        String description,
        String encoded) {}
