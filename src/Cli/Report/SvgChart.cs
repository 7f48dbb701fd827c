using SwaGp.Cli.Figures;
using static SwaGp.Cli.Report.Markup;

namespace SwaGp.Cli.Report;

/// <summary>A pair of axes in inline SVG.</summary>
internal sealed record SvgChart(double Width, double Height, Axis Across, Axis Up)
{
    private const double Left = 58;
    private const double Top = 10;

    public string AcrossLabel { get; init; } = "";

    public string UpLabel { get; init; } = "";

    /// <summary>Whether heights are powers of ten.</summary>
    public bool Logarithmic { get; init; }

    private double Right => Width - 16;

    private double Bottom => Height - (AcrossLabel == "" ? 20 : 40);

    public double X(double value) => Left + (Right - Left) * Across.Share(value);

    public double Y(double value) => Bottom - (Bottom - Top) * Up.Share(value);

    public Markup Line(IEnumerable<(double X, double Y)> points, string colour, double width = 1.6, string dashes = "none")
    {
        var corners = points.Select(point => Html($"{X(point.X):0.#},{Y(point.Y):0.#}"));
        return Html($"""<polyline points="{corners}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}"/>""");
    }

    /// <summary>The dashed line of a perfect forecast.</summary>
    public Markup Ideal(double from, double to) => Line([(Across.Low, from), (Across.High, to)], "#1c222b", 1, "5 4");

    public Markup Draw(params IEnumerable<Markup> content)
    {
        var columns = Across
            .Ticks(5)
            .Select(tick =>
                Html(
                    $"""
                    <path d="M{X(tick):0.#} {Top}V{Bottom}" stroke="#e9ecf0"/>
                    <text x="{X(tick):0.#}" y="{Bottom + 15}" text-anchor="middle">{Axis.Format(tick)}</text>
                    """
                )
            );
        var rows = Up.Ticks(Math.Min(6, (Bottom - Top) / 20))
            .Where(tick => !Logarithmic || double.IsInteger(tick))
            .Select(tick =>
                Html(
                    $"""
                    <path d="M{Left} {Y(tick):0.#}H{Right}" stroke="#e9ecf0"/>
                    <text x="{Left - 6}" y="{Y(tick) + 4:0.#}" text-anchor="end">{(
                        Logarithmic ? PowerOfTen((int)tick) : Axis.Format(tick)
                    )}</text>
                    """
                )
            );
        return Html(
            $"""
            <svg viewBox="0 0 {Width} {Height}" width="{Width}" height="{Height}" role="img" aria-label="{UpLabel}">
            {columns}{rows}<path d="M{Left} {Top}V{Bottom}H{Right}" fill="none" stroke="#9aa3ae"/>
            <text x="{(Left + Right) / 2}" y="{Height - 7}" text-anchor="middle">{AcrossLabel}</text>
            <text transform="translate(12 {(Top + Bottom) / 2}) rotate(-90)" text-anchor="middle">{UpLabel}</text>
            {content}</svg>
            """
        );
    }

    private static string PowerOfTen(int power) => "1" + new string('0', power % 3) + new[] { "", "k", "M", "G" }[power / 3];
}
