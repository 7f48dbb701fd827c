using SkiaSharp;

namespace SwaGp.Cli.Figures;

/// <summary>Plain lettering for machines that have no font, as servers often do not.</summary>
internal static class StrokeFont
{
    /// <summary>Units to the text's size, and between letters. Capitals run from y = 0 to the baseline at 10, small letters from 3.</summary>
    private const float Em = 14,
        Baseline = 10,
        Gap = 2.2f,
        Space = 4.2f;

    private const string Accented = "àáâäåçèéêëíîïñóôöøùúüÄÅÉÖØÜ",
        Plain = "aaaaaceeeeiiinoooouuuAAEOOU";
    private const string Bowl = "M0 6.5Q0 3 3 3T6 6.5T3 10T0 6.5",
        Arch = "M0 3V10M0 6Q0 3 3 3T5.5 6V10",
        Ring = "M0 5Q0 0 4 0T8 5T4 10T0 5";
    private const string Loop = "M0 10V0H3Q6 0 6 2.8T3 5.6H0",
        Curve = "M7 1Q6 0 4.3 0Q0 0 0 5T4.3 10Q6 10 7 9";

    /// <summary>Each character, then its strokes as an SVG path.</summary>
    private static readonly Dictionary<char, SKPath> Glyphs = $"""
        a M.5 3.5Q5.5 1.8 5.5 6V10M5.5 6H3Q0 6 0 8Q0 10 2.3 10Q5.5 10 5.5 7|b {Bowl}M0 0V10|c M5 3.5Q0 1.5 0 6.5T5 9.5|d {Bowl}M6 0V10
        e M0 6.3H6Q6 3 3 3T0 6.5Q0 11.3 5.5 9.5|f M1.3 10V2Q1.3 0 3.8 0M0 3H3.6|g {Bowl}M6 3V10Q6 14 .8 12.5|h {Arch}M0 0V3
        i M0 3V10M0 0V.4|j M1.3 3V11.5Q1.3 13 0 13M1.3 0V.4|k M0 0V10M5 3L0 6.3L5 10|l M0 0V10|n {Arch}|o {Bowl}|p {Bowl}M0 3V13
        m M0 3V10M0 6Q0 3 2.5 3T4.8 6V10M4.8 6Q4.8 3 7.3 3T9.6 6V10|q {Bowl}M6 3V13|r M0 3V10M0 6.5Q0 3 3.6 3
        s M4.6 3.4Q0 2.2 0 4.8Q0 6 2.5 6.5T5 8.3Q5 10.8 0 9.6|t M1.3 1V8Q1.3 10 3.8 10M0 3H3.8|u M5.5 3V10M5.5 7Q5.5 10 2.5 10T0 7V3
        v M0 3L3 10L6 3|w M0 3L2 10L4.3 3.5L6.6 10L8.6 3|x M0 3L5.5 10M5.5 3L0 10|y M0 3L3 10M6 3L2.3 12Q2 13 .6 13|z M0 3H5L0 10H5
        A M0 10L4 0L8 10M1.3 7H6.7|B M0 4.8H3Q5.7 4.8 5.7 2.4T3 0H0V10H3Q6.2 10 6.2 7.4T3 4.8|C {Curve}|D M0 0V10H2.5Q7.3 10 7.3 5T2.5 0Z
        E M6 0H0V10H6M0 5H5.5|F M5.5 0H0V10M0 5H5|G {Curve}V5.3H4.3|H M0 0V10M7 0V10M0 5H7|I M0 0V10|J M4 0V7.5Q4 11 0 9.6
        K M0 0V10M6 0L0 5L6 10|L M0 0V10H5.5|M M0 10V0L4.3 8L8.6 0V10|N M0 10V0L7 10V0|O {Ring}|P {Loop}|Q {Ring}M5 8L8 11
        R {Loop}M3 5.6L6.3 10|S M5.8 .6Q0 -1.4 0 2.6Q0 4.2 3 4.9T6.2 7.4Q6.2 11.4 0 9.3|T M0 0H7.4M3.7 0V10|U M0 0V6Q0 10 3.5 10T7 6V0
        V M0 0L4 10L8 0|W M0 0L2.6 10L5.3 1L8 10L10.6 0|X M0 0L7 10M7 0L0 10|Y M0 0L3.6 5.3L7.2 0M3.6 5.3V10|Z M0 0H7L0 10H7
        0 M0 5Q0 0 3 0T6 5T3 10T0 5|1 M0 1.5L2.8 0V10M0 10H5.4|2 M0 1Q5.6 -1.8 5.6 2.8Q5.6 4.8 0 10H5.8
        3 M.2 .6Q5.5 -1.4 5.5 2.5Q5.5 4.7 2 4.7Q5.8 4.7 5.8 7.3Q5.8 11.4 0 9.4|4 M4.7 10V0L0 7H6.5
        5 M5.3 0H.5V4.2Q5.8 2.8 5.8 6.8Q5.8 11.4 0 9.4|6 M5.3 .3Q0 -1.2 0 6.8Q0 10 3 10T6 6.9T3 3.8T0 6.8|7 M0 0H6L2.3 10
        8 M3 4.7Q.3 4.7 .3 2.3T3 0T5.7 2.3T3 4.7Q0 4.7 0 7.3T3 10T6 7.3T3 4.7|9 M.7 9.7Q6 11.2 6 3.2Q6 0 3 0T0 3.1T3 6.2T6 3.2
        . M0 9.6V10|, M.8 9.4L0 11.6|: M0 9.6V10M0 3.4V3.8|; M.8 9.4L0 11.6M.8 3.4V3.8|' M0 0V3|- M0 6H3|− M0 5.5H6|– M0 6H6|_ M0 12H6
        + M0 5.5H6M3 2.5V8.5|= M0 4H6M0 7H6|× M0 3L5 8M5 3L0 8|/ M0 11L4 0|( M2 -.5Q-2 5.5 2 11.5|) M0 -.5Q4 5.5 0 11.5
        ° M0 1.5Q0 0 1.5 0T3 1.5T1.5 3T0 1.5|? M0 .8Q4.6 -1.4 4.6 2.3Q4.6 4 2 5.5V7M2 9.6V10
        % M1.5 10L7.5 0M0 2.2Q0 0 1.5 0T3 2.2T1.5 4.4T0 2.2M6 7.8Q6 5.6 7.5 5.6T9 7.8T7.5 10T6 7.8
        """.Split(['|', '\n'], StringSplitOptions.TrimEntries).ToDictionary(
        entry => entry[0],
        entry => SKPath.ParseSvgPathData(entry[2..])
    );

    public static float Measure(string text, float size) => Letters(text).Sum(Advance) * size / Em;

    /// <summary>The strokes of a line that starts at a point on its baseline.</summary>
    public static SKPath Trace(string text, float x, float y, float size)
    {
        var (line, pen) = (new SKPath(), Gap / 2);
        foreach (var glyph in Letters(text))
        {
            if (glyph is not null)
            {
                line.AddPath(glyph, pen, -Baseline);
            }

            pen += Advance(glyph);
        }

        line.Transform(SKMatrix.CreateScaleTranslation(size / Em, size / Em, x, y));
        return line;
    }

    /// <summary>Letters lose their accents. A space is null.</summary>
    private static IEnumerable<SKPath?> Letters(string text) =>
        text.Select(letter => Accented.IndexOf(letter) is var index and >= 0 ? Plain[index] : letter)
            .Select(letter => char.IsWhiteSpace(letter) ? null : Glyphs.GetValueOrDefault(letter, Glyphs['?']));

    private static float Advance(SKPath? glyph) => glyph is null ? Space : glyph.TightBounds.Right + Gap;
}
