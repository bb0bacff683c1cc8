/**
 * Shelves (RFC 8632 §3.7): an operator's word that the faults of a pseudowire, a tunnel or the node are expected for a while.
 * This package knows which shelves there are, when they end and what they cover. It sends nothing. Any thread may read it
 * without waiting; changes come from NETCONF's sessions and from a timer's thread, and write the file {@code shelves}.
 */
@NullMarked
package io.vccvd.agent.managed.shelf;

import org.jspecify.annotations.NullMarked;
