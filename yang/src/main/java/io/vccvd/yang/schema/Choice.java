package io.vccvd.yang.schema;

import java.io.Serializable;
import java.util.List;

/**
 * A choice among the children of one node. Choices are not nested, and have no default case.
 *
 * @param cases the names of the children in each case
 */
public record Choice(String name, boolean mandatory, List<List<String>> cases) implements Serializable {}
