using System.Globalization;
using System.Text.RegularExpressions;

namespace SwaGp.IO;

/// <summary>The marks that numbers show to be decimal ones.</summary>
[Flags]
internal enum Marks
{
    None = 0,
    Point = 1,
    Comma = 2,
}

/// <summary>A number as written. One such as 1.234 is ambiguous: its value is the one with a decimal mark, but may be 1000 times that.</summary>
internal readonly record struct Number(double Value, Marks Mark, bool Ambiguous);

/// <summary>Reads numbers with either decimal mark, and with or without groups of thousands.</summary>
internal static partial class Numbers
{
    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Up to 15 digits and a power of ten are exact doubles, so one division rounds correctly. The rest goes the plain way.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out Number number)
    {
        var digits = text is ['-', ..] ? text[1..] : text;
        var (whole, mark) = (0L, -1);
        if (digits.Length is 0 or > 15)
        {
            return TryParsePlain(text, out number);
        }

        for (var i = 0; i < digits.Length; i++)
        {
            if (char.IsAsciiDigit(digits[i]))
            {
                whole = (whole * 10) + (digits[i] - '0');
            }
            else if (digits[i] is '.' or ',' && mark < 0 && digits.Length > 1)
            {
                mark = i;
            }
            else
            {
                return TryParsePlain(text, out number);
            }
        }

        var decimals = mark < 0 ? 0 : digits.Length - mark - 1;
        var value = whole / PowersOfTen[decimals];
        number = new(
            text[0] == '-' ? -value : value,
            mark < 0 ? Marks.None : MarkOf(digits[mark]),
            decimals == 3 && mark is >= 1 and <= 3 && digits[0] != '0'
        );
        return true;
    }

    public static bool TryParsePlain(ReadOnlySpan<char> written, out Number number)
    {
        var text = written.Contains('−') ? written.ToString().Replace('−', '-') : written;
        var ambiguous = DecimalOrThousands().IsMatch(text);
        var mark = Marks.None;
        if (!ambiguous && Grouped().IsMatch(text))
        {
            var group = text[text[1..].IndexOfAnyExceptInRange('0', '9') + 1];
            mark = group switch
            {
                '.' => Marks.Comma,
                ',' => Marks.Point,
                _ => Marks.None,
            };
            text = text.ToString().Replace(group.ToString(), "");
        }

        if (text.IndexOfAny('.', ',') is >= 0 and var at)
        {
            mark = MarkOf(text[at]);
            text = mark == Marks.Comma ? text.ToString().Replace(',', '.') : text;
        }

        const NumberStyles Style = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        var parsed = double.TryParse(text, Style, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value);
        number = new(value, mark, ambiguous);
        return parsed;
    }

    private static Marks MarkOf(char mark) => mark == '.' ? Marks.Point : Marks.Comma;

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex DecimalOrThousands();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.,'’ \u00A0\u202F\u2009])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?$")]
    private static partial Regex Grouped();
}
