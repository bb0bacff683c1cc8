package io.vccvd.agent.snmp.notify;

import java.util.List;
import java.util.function.Supplier;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.VariableBinding;

/**
 * A notification that gives the state of a subject.
 *
 * @param raised whether it begins a condition, such as a failure, that a later word has to end
 * @param bindings makes the same bindings whenever it is called. They take far more memory than what they are made of,
 *     and a word may wait for long.
 */
public record Word(Subject subject, boolean raised, OID type, Supplier<List<VariableBinding>> bindings) {}
