// Every node of a row agrees with Table I of the paper, for both encodings of an erasure.
module proof (
    input wire [3:0] a_sign, a_magnitude, b_sign, b_magnitude
);
    localparam [1:0] M = 2'd0, Z = 2'd1, P = 2'd2;

    // Rows are a = -1, 0, +1, and columns are b in the same order.
    localparam [0:17] CHECK    = {P, Z, M,
                                  Z, Z, Z,
                                  M, Z, P};
    localparam [0:17] VARIABLE = {M, M, Z,
                                  M, Z, P,
                                  Z, P, P};

    function [1:0] message(input sign, input known);
        message = !known ? Z : sign ? M : P;
    endfunction

    wire [3:0] check_sign, check_magnitude, variable_sign, variable_magnitude;
    check_row check (.sign(check_sign), .magnitude(check_magnitude), .*);
    variable_row variable (.sign(variable_sign), .magnitude(variable_magnitude), .*);

    for (genvar i = 0; i < 4; i++) begin : node
        wire [4:0] at = 6 * message(a_sign[i], a_magnitude[i]) + 2 * message(b_sign[i], b_magnitude[i]);
        always @* begin
            assert (message(check_sign[i], check_magnitude[i]) == {CHECK[at], CHECK[at + 1]});
            assert (message(variable_sign[i], variable_magnitude[i]) == {VARIABLE[at], VARIABLE[at + 1]});
        end
    end
endmodule
