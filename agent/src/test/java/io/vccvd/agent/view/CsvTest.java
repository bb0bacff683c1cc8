package io.vccvd.agent.view;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTest {
    @ParameterizedTest
    @ValueSource(strings = {"=1+1", "+1", "-1", "@SUM(A1)", "007", "1e5", "1/2", "TRUE", "Mar-1", "'quoted", "＝1"})
    void whatASpreadsheetWouldInterpretIsMarkedAsText(String name) {
        assertThat(Csv.text(name)).isEqualTo("\"'" + name + "\"");
    }

    @Test
    void quotesCommasAndLineEndsStayInTheirCell() {
        assertThat(Csv.text("Zürich, \"west\"\n")).isEqualTo("\"Zürich, \"\"west\"\"\\u000a\"");
        assertThat(Csv.text("market-data")).isEqualTo("\"market-data\"");
    }
}
