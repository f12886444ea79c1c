"""Every code that one of our notes or failures can have, with its meaning and its remedy.

A code that has been released keeps its spelling, since programs and records rely on it. To add one,
add it to the table: tests/core/test_codes.py checks that the table and the source agree. A user's own
`Note` may have any code.
"""

from typing import NamedTuple


class Code(NamedTuple):
    """A code, what it means, and what a user can do. ``remedy`` is empty where nothing is needed."""

    code: str
    meaning: str
    remedy: str = ""


# A portfolio repeats the warnings on its assets' own series, with this before each one's code.
ASSET_PREFIX = "asset-"
ASSET_MEANING = "This concerns the series of one or more of a portfolio's assets."

# The codes by subject. One that is used under several subjects stands under the main one.
CODES: dict[str, tuple[Code, ...]] = {
    "Reading a table": (
        Code(
            "formula-without-value",
            "Some cells of the workbook have formulas with no saved value, and were read as empty.",
            "Recalculate the workbook in a spreadsheet program and save it again.",
        ),
        Code(
            "second-table",
            "A second table begins further down the file, and only the first was read.",
            "Put each table in a file or a sheet of its own.",
        ),
        Code(
            "rows-after-table",
            "Lines that follow the last row of data were left out.",
            "Check that they are only footnotes or totals.",
        ),
        Code(
            "short-rows",
            "Rows with too few cells were left out.",
            "Complete those rows if they hold data.",
        ),
        Code(
            "encoding",
            "The file is not in UTF-8, and its text was read in another encoding.",
            "Save the file as UTF-8 if any name looks wrong.",
        ),
        Code(
            "decimal-mark",
            "A comma or a point could be a decimal mark or a separator of thousands, and one reading "
            "was chosen.",
            "Check the example that the note gives.",
        ),
        Code(
            "text-left-out",
            "Cells that hold text in a column of numbers were left out.",
            "Replace the text with numbers, or empty those cells.",
        ),
        Code(
            "rows-without-value",
            "Rows that have no value were left out.",
        ),
        Code(
            "rows-without-date",
            "Rows whose date cannot be read were left out.",
            "Write their dates as YYYY-MM-DD.",
        ),
        Code(
            "no-dates",
            "The file has no readable dates, so its rows were taken to run oldest first.",
            "Add a column of dates, or check the order of the rows.",
        ),
        Code(
            "duplicate-dates",
            "Some dates occur more than once, and only one row of each was kept.",
            "Keep one row for each date.",
        ),
        Code(
            "row-order",
            "Rows that were out of order were sorted by date, or a file without dates seems to run "
            "newest first.",
            "Check the dates, and put the oldest row first.",
        ),
        Code(
            "day-month-swapped",
            "The day and the month were swapped in some dates, and were put back.",
            "Check the dates against their source.",
        ),
        Code(
            "utc-midnights",
            "The times are midnights east of Greenwich written in UTC, so each was read as the next "
            "date.",
        ),
    ),
    "Reading a series": (
        Code(
            "series-joined",
            "Rows with several different identifiers were read as one series.",
            "Split the file if the identifiers stand for different series.",
        ),
        Code(
            "missing-codes",
            "Numbers that stand for a missing value, such as -999, were left out.",
        ),
        Code(
            "bid-ask-sign",
            "The minus sign with which CRSP marks the middle of bid and ask was dropped from some "
            "prices.",
        ),
        Code(
            "kind-assumed",
            "The column could hold another kind of value than the one that it was read as.",
            "Choose the kind yourself if the reading is wrong.",
        ),
        Code(
            "kind-by-values",
            "The header suggests prices and the values returns, or the other way round, and the "
            "values decided.",
            "Choose the kind yourself if the header is right.",
        ),
        Code(
            "kind-overridden",
            "The values look like one kind, but were read as another on request.",
            "Check the kind that you chose.",
        ),
        Code(
            "simple-assumed",
            "The returns were taken to be simple returns and not log returns.",
            "Choose the kind “log” if they are log returns.",
        ),
        Code(
            "unit-assumed",
            "Returns or forecasts could be in percent or in decimals, and their size decided which.",
            "Check the reading, and choose the unit if it is wrong.",
        ),
        Code(
            "unit-of-file",
            "A column of small returns was read in percent, like the other columns of its file.",
            "Choose decimals as the unit if that is what they are.",
        ),
        Code(
            "unit-ignored",
            "The unit that was chosen was ignored, because the values are not returns.",
        ),
        Code(
            "some-in-percent",
            "A few returns among decimals have a percent sign, and were read as percentages.",
        ),
        Code(
            "adjusted-by-factor",
            "The prices were adjusted by a factor from another column of the file.",
        ),
        Code(
            "flows-taken-out",
            "A column that explains jumps in the value was taken for deposits, withdrawals or "
            "payouts, which were taken out of the returns.",
            "Remove that column from the file if it holds something else.",
        ),
        Code(
            "unexplained-flows",
            "The value jumps on days near entries in another column, so a deposit or a withdrawal may "
            "count as a return.",
            "Correct the flows, or leave those days out.",
        ),
        Code(
            "total-restarts",
            "A running total starts again from zero on some days, which was not counted as a move.",
        ),
        Code(
            "columns-differ",
            "The chosen returns do not match the prices beside them, and may belong to another asset "
            "or strategy.",
            "Check that you chose the column that is to be forecast.",
        ),
        Code(
            "columns-disagree",
            "The series disagrees with another column that should show the same moves, throughout or "
            "on some days.",
            "Choose the column that is right.",
        ),
        Code(
            "returns-end-early",
            "The column of returns ends before the prices beside it, so the forecast is out of date.",
            "Fill in the returns, or choose the prices.",
        ),
        Code(
            "period-cut",
            "The period that was chosen leaves out some of the file's values.",
        ),
    ),
    "The quality of a series": (
        Code(
            "gaps",
            "There are gaps in the dates that are longer than the series' frequency explains.",
            "Fill the gaps if the data exist.",
        ),
        Code(
            "move-over-gap",
            "A recent move spans a gap in the dates, and counts as the move of one period.",
            "Fill the gap, or leave that day out.",
        ),
        Code(
            "uneven-dates",
            "The dates are intraday or irregular, so each forecast is for the next row however far "
            "off it is.",
            "Use evenly spaced closes for a VaR with a fixed horizon.",
        ),
        Code(
            "frequency-changes",
            "Part of the series has another spacing than the rest, which distorts the VaR.",
            "Give the whole file one spacing.",
        ),
        Code(
            "future-date",
            "The last date lies more than a month in the future.",
            "Check the dates.",
        ),
        Code(
            "filled-weekends",
            "Weekends seem to repeat the value before them, and their zero returns make the VaR too "
            "small.",
            "Remove the rows of the weekends.",
        ),
        Code(
            "stale-prices",
            "Prices stand still, repeat one move or have stopped, which can make the VaR too small.",
            "Get current prices, or leave out the days concerned.",
        ),
        Code(
            "prices-at-zero",
            "Prices at or below zero were left out, so the losses of those days are missing.",
            "Correct them, or choose the kind “levels” if they are real.",
        ),
        Code(
            "bad-ticks",
            "A large move is undone at once, which suggests a wrong price.",
            "Correct the price, or leave that day out.",
        ),
        Code(
            "undone-moves",
            "A large move is undone at once, but may be real.",
            "Check the price, and leave that day out if it is wrong.",
        ),
        Code(
            "undone-later",
            "The series jumps to another level and back again within days.",
            "Check the prices, and leave those days out if they are wrong.",
        ),
        Code(
            "splits",
            "The price moves by a round ratio, which suggests a split that was not adjusted for.",
            "Use adjusted prices, or leave that day out.",
        ),
        Code(
            "unit-change",
            "The values change in size a hundredfold or so, which suggests a change of unit.",
            "Give the whole column one unit.",
        ),
        Code(
            "large-moves",
            "Some moves are over 12 times the usual size.",
            "Check that they are real.",
        ),
        Code(
            "days-left-out",
            "Some days were left out of the data on request.",
        ),
        Code(
            "no-ranges",
            "The highs and lows that came with the series cannot be used, so only its closes are.",
            "Correct them if you want a model that uses the daily range.",
        ),
        Code(
            "unusable-ranges",
            "On some days the high and the low are missing or implausible, so only the close is used.",
        ),
        Code(
            "widened-ranges",
            "On some days the close lies just outside the high and the low, and the range was widened "
            "to reach it.",
        ),
    ),
    "Prices from Yahoo": (
        Code(
            "saved-download",
            "Yahoo failed or gave too little, so an earlier download stands in.",
            "Try again later for current prices.",
        ),
        Code(
            "short-answer",
            "Yahoo's answer lacks days that an earlier download has, and the saved prices fill the "
            "gap where they fit.",
            "Try again later, or use a file.",
        ),
        Code(
            "longest-period",
            "The period was cut to the 100 years that Yahoo serves.",
        ),
        Code(
            "days-without-price",
            "Days for which Yahoo has no price were left out.",
        ),
        Code(
            "unfinished-day",
            "The latest day was left out because its trading had not ended.",
        ),
        Code(
            "out-of-date",
            "Yahoo's prices end before the day that was asked for, so the forecast is out of date.",
            "Try again later, and check whether the ticker was delisted, suspended or renamed.",
        ),
        Code(
            "fx-day-late",
            "Yahoo's closes of an exchange rate are quotes from the start of the day, so the series "
            "is a day late.",
            "Use a file of end-of-day rates for a current forecast.",
        ),
        Code(
            "fx-lined-up",
            "Yahoo's closes of an exchange rate were moved back a weekday, to the day that they "
            "belong to.",
        ),
        Code(
            "sample-stands-in",
            "The default ticker could not be fetched, so the dashboard shows the bundled sample, "
            "which is not current.",
            "Try again, or upload a file.",
        ),
    ),
    "Exchange rates": (
        Code(
            "base",
            "The amounts are in the base currency, and the figures include the other currencies' "
            "moves against it.",
        ),
        Code(
            "rates-copy",
            "The ECB's rates could not be fetched, so a copy of them was used.",
            "Try again later if the copy ends too early.",
        ),
        Code(
            "rates-behind",
            "The ECB's answer ends before the last day for which it should have published rates.",
            "Try again later.",
        ),
        Code(
            "rates-carried",
            "The last day has no exchange rate, so one from a few days before stands in.",
        ),
        Code(
            "rates-missing",
            "An exchange rate is missing for longer than a holiday, so the VaR misses that currency's "
            "moves on those days.",
            "Give a file of rates that has those days.",
        ),
        Code(
            "rates-start",
            "The exchange rates begin after the prices do, which shortens the history.",
            "Give a file of older rates.",
        ),
        Code(
            "rates-differ",
            "Your exchange rate is far from the ECB's, and was used all the same.",
            "Check it for slips, and check that it is not upside down.",
        ),
        Code(
            "rates-unchecked",
            "Your exchange rate could not be checked against the ECB's on any day.",
            "Check that it was read the right way round.",
        ),
        Code(
            "rates-upside-down",
            "Your rate for a currency that the ECB lacks looks upside down.",
            "Turn the pair round in the column's header if it is.",
        ),
        Code(
            "rates-jump",
            "Your exchange rate makes a large move that the ECB's rates cannot confirm.",
            "Check that it does not turn upside down or change its unit there.",
        ),
        Code(
            "rates-gaps",
            "Your exchange rate has gaps, which the ECB's rates fill where they can.",
            "Give a rate for every business day.",
        ),
        Code(
            "rates-unused",
            "One of your exchange rates was not used, because your other rates imply it.",
        ),
        Code(
            "rates-untied",
            "Your exchange rate was left out on days when nothing links it to the euro.",
            "Add the column that the note names.",
        ),
        Code(
            "rates-unnamed",
            "Columns of the file of rates that name no currency or pair were left out.",
            "Head each column with a pair, such as EURUSD.",
        ),
    ),
    "Reading a sheet of positions": (
        Code(
            "sheet",
            "The positions were read from the only sheet of the workbook that seems to hold any.",
        ),
        Code(
            "other-table",
            "The file has another table, which was left out.",
            "Check that it has no further positions.",
        ),
        Code(
            "accounts",
            "The positions of several accounts were added up.",
            "Choose one as the fund to see it alone.",
        ),
        Code(
            "fund",
            "Only the rows of the chosen fund were read, or those of all funds were added up on "
            "request.",
        ),
        Code(
            "day",
            "Only the rows of the chosen day were read, or those of all days were added up on request.",
        ),
        Code(
            "several-dates",
            "The rows have different dates, and all were taken to be held today.",
            "Keep only the latest rows if they are the holdings of several days.",
        ),
        Code(
            "trades",
            "The rows look like trades, so their quantities were added up.",
            "Check that the sheet has every trade, and that there was no split.",
        ),
        Code(
            "measure",
            "The note says which column gave the sizes, and whether they are amounts, weights or "
            "quantities.",
        ),
        Code(
            "measure-assumed",
            "The sheet has no headers, so its sizes were taken to be amounts of money.",
            "Head the column Amount, Weight or Quantity.",
        ),
        Code(
            "size-units",
            "The amounts are scaled, such as in thousands, and the VaR and ES are in the same units.",
        ),
        Code(
            "weight-units",
            "The weights could be percentages, but were read as decimals.",
            "Check their sum, and write them as percentages under a header with a % sign if it is "
            "wrong.",
        ),
        Code(
            "local-values",
            "The column of values is in several currencies, so the weights or the quantities were "
            "used instead.",
        ),
        Code(
            "sizes-disagree",
            "The sheet's values are not in proportion to its weights.",
            "Check which column is right, and choose it as the size.",
        ),
        Code(
            "row-disagrees",
            "The value in some rows is not the quantity times the price.",
            "Check those rows.",
        ),
        Code(
            "shorts",
            "Rows with a positive size that the sheet marks as short were read as short.",
        ),
        Code(
            "total-row",
            "Rows that are totals were left out.",
        ),
        Code(
            "total-differs",
            "A row was left out that has a size but no ticker, or that is called a total but is not "
            "the sum of the rows.",
            "Check that no position is missing.",
        ),
        Code(
            "total-or-ticker",
            "A row could be either a total or a position, and the note says which it counts as.",
            "Remove the row if it is a total, or give its ticker if it is held.",
        ),
        Code(
            "no-size",
            "A position was left out because its size is missing, or an option because its size is "
            "zero.",
            "Give its size.",
        ),
        Code(
            "no-ticker",
            "A row of the dashboard's table has a size but no ticker, and was left out.",
            "Type its ticker.",
        ),
        Code(
            "zero-size",
            "Positions with a size of zero were left out, since they carry no risk.",
        ),
        Code(
            "netted",
            "Positions that are listed more than once were added up.",
        ),
        Code(
            "shared-ticker",
            "Rows were added up under one ticker although their identifiers differ.",
            "Give different securities different tickers.",
        ),
        Code(
            "coin-or-share",
            "A ticker that is also a coin's code was read as a listed fund or share.",
            "Write it as in BTC-USD if you hold the coin.",
        ),
        Code(
            "unknown-exchange",
            "A position's exchange is unknown or ambiguous, so its ticker may be taken for another "
            "market's share.",
            "Write the exchange's MIC, such as XTSE, or Yahoo's symbol.",
        ),
        Code(
            "currency-unread",
            "A cell does not say clearly which currency it means, so a position may be taken in the "
            "wrong one.",
            "Write the currency's three-letter code.",
        ),
        Code(
            "term-unread",
            "A term of a position, such as its duration or its delta, is not a number and was left "
            "out.",
            "Write it as a plain number.",
        ),
        Code(
            "multiplier-unused",
            "A multiplier was not used, because the position is neither a future nor an option.",
            "Say in a Kind column if it is one of those.",
        ),
        Code(
            "exposure-unknown",
            "The sheet does not give a derivative's exposure, so it was left out or its market value "
            "stands in.",
            "Add a Notional column.",
        ),
        Code(
            "cash",
            "Cash is taken to carry no risk, except for the cash that the note says counts as a "
            "position.",
        ),
        Code(
            "example",
            "The dashboard shows the example's positions.",
            "Type or upload your own.",
        ),
    ),
    "Why a position is left out": (
        Code(
            "no-prices",
            "There are no prices for a position, or for the series that stands for it.",
            "Check its ticker, add its prices or name a Proxy.",
        ),
        Code(
            "too-few-prices",
            "A series has too few returns for a model.",
            "Name an older asset as the Proxy.",
        ),
        Code(
            "unusable-prices",
            "The series that should stand for a position was found, but its values cannot be used.",
            "Correct the series, or give the position's Duration if the series is a yield.",
        ),
        Code(
            "factor-type-unknown",
            "A series may be either a yield or a fund's price.",
            "Write “yield” or “price” in a Proxy type column.",
        ),
        Code(
            "factor-unit-unknown",
            "A series moves too much to be a yield in percent, and its unit is not stated.",
            "Write “yield in basis points”, “yield in percent” or “price” in a Proxy type column.",
        ),
        Code(
            "no-proxy",
            "A position has no series to move with, or a forward or a swap lacks its notional in "
            "money.",
            "Name a Proxy, with a Duration if it is a yield, and give a forward or a swap its "
            "Notional.",
        ),
        Code(
            "proxy-is-a-price",
            "A position has a duration, but its proxy is held as a price and not as a yield.",
            "Leave out its Duration.",
        ),
        Code(
            "no-duration",
            "A position's proxy is a yield, but the position has no duration.",
            "Give its Duration.",
        ),
        Code(
            "no-unit-price",
            "A position cannot be valued without the price of one unit of it or of its underlying.",
            "Add the columns Price and Currency, and give the underlying as prices and not as returns.",
        ),
        Code(
            "no-exchange-rate",
            "There are no exchange rates between a position's currency and the base currency.",
            "Check its Currency, or give a file of rates.",
        ),
        Code(
            "unknown-contract",
            "A future's contract is not known, so it has no underlying.",
            "Name the underlying in a Proxy column.",
        ),
        Code(
            "other-contract",
            "A future's price is far from that of its supposed underlying, so it may be another "
            "contract.",
            "Name the underlying in a Proxy column.",
        ),
        Code(
            "no-notional",
            "The sheet does not give a future's notional, so the future is left out or may count for "
            "far too little.",
            "Add a Notional or a Multiplier column.",
        ),
        Code(
            "no-multiplier",
            "A number of futures or options cannot be turned into money without the contract's size.",
            "Add a Multiplier column, and for futures a Price column too.",
        ),
        Code(
            "no-delta",
            "An option lacks its delta or its underlying.",
            "Add the columns Delta and Underlying.",
        ),
        Code(
            "wrong-delta",
            "An option's delta is beyond 1 in size, or has the wrong sign for a call or a put.",
            "Give the delta of one long option: 0 to 1 for a call, and -1 to 0 for a put.",
        ),
        Code(
            "zero-delta",
            "An option's delta is zero, so all its risk is of a kind that is not modelled.",
            "Give the delta with more decimals if it was rounded to zero.",
        ),
        Code(
            "premium-above-underlying",
            "An option's price is above that of its underlying.",
            "Give the price for one unit of the underlying, and write GBp as the Currency for pence.",
        ),
    ),
    "How a portfolio is valued": (
        Code(
            "coverage",
            "The figures cover only part of the portfolio, and miss the risk or the hedge of the rest.",
            "See the note “position-left-out” for the reasons.",
        ),
        Code(
            "position-left-out",
            "Some positions were left out of the portfolio, for the reasons that the note gives.",
            "Supply what each reason asks for.",
        ),
        Code(
            "main-risk-missing",
            "So much is left out, or held in options, that the figures may miss the portfolio's main "
            "risk.",
            "Bring in the missing positions, and measure the options' curvature and volatility "
            "elsewhere.",
        ),
        Code(
            "lesser-warnings",
            "The portfolio has many warnings, so the least important were joined into this one.",
            "Deal with the other warnings, and these will be listed separately.",
        ),
        Code(
            "weights",
            "The weights were taken as shares of the portfolio's value, to which the VaR and ES are "
            "proportional.",
            "Check their sum, and give the value.",
        ),
        Code(
            "quantities",
            "Each quantity was multiplied by its asset's last price.",
            "Mark futures, options and bonds in a Kind column.",
        ),
        Code(
            "as-proxy",
            "A position moves with its proxy, and its own risk beyond that is left out.",
        ),
        Code(
            "as-bond",
            "A bond moves by its duration times a yield's change, without interest, convexity or "
            "spread.",
        ),
        Code(
            "as-future",
            "A future counts at its notional, without its basis and its roll.",
        ),
        Code(
            "as-option",
            "An option counts as its delta's worth of the underlying, without its curvature and "
            "volatility.",
            "Allow for larger losses in a large move, above all on a sold option.",
        ),
        Code(
            "as-derivative",
            "A forward or a swap counts at its notional, and adds only its market value to the NAV.",
        ),
        Code(
            "size-assumed",
            "A position's size could be read in more than one way, or looks too small for what it is.",
            "Check the size, and add the column that the note names.",
        ),
        Code(
            "notional-assumed",
            "A row of the Kind other seems to be a forward or a swap, so its size was taken as its "
            "notional, which adds nothing to the NAV.",
            "Give its Notional, or the Kind security if it is an asset.",
        ),
        Code(
            "notional-differs",
            "In our own layout, a future's size and its Notional disagree, and the size was used.",
            "Correct the size, or set it to 0 to use the Notional.",
        ),
        Code(
            "underlying-assumed",
            "A future's underlying is named by the contract's own code, which may also be a share's "
            "ticker. Or its currency is not that of the known contract with this code.",
            "Give the future's Price, so that the series can be checked.",
        ),
        Code(
            "proxy-may-be-a-yield",
            "A bond's proxy was taken for a price, but moves more than bonds do.",
            "Give the Duration if it is a yield, or else write “price” in a Proxy type column.",
        ),
        Code(
            "yield-assumed",
            "A Spec or a fund from before release 0.6 took a Proxy for a yield without asking, and "
            "it is still taken so.",
            "Write yield or price in a Proxy type column.",
        ),
        Code(
            "yield-unit-assumed",
            "A yield moves too little to be in percent, so it was read in decimals.",
            "State its unit in a Proxy type column.",
        ),
        Code(
            "price-differs",
            "A price in the sheet differs from the last price of its series.",
            "Check the symbol, the currency and the date of the sheet.",
        ),
        Code(
            "pence",
            "Some prices are in pence or cents, or were taken to be, and the amounts allow for that.",
            "Give amounts instead of quantities if that unit is wrong.",
        ),
        Code(
            "listing-assumed",
            "Prices were found under a position's ticker without its exchange, so they may be another "
            "listing's.",
            "Head the prices with the full symbol, or add a Price column.",
        ),
        Code(
            "no-base",
            "No base currency was chosen, so the figures are in the one currency of the prices.",
            "Choose a base currency if you count in another.",
        ),
        Code(
            "mixed-currencies",
            "The portfolio is in several currencies and has no base currency, so exchange rates are "
            "left out.",
            "Choose a base currency.",
        ),
        Code(
            "amounts-converted",
            "The sheet's amounts are in another currency, and were converted into the base currency.",
            "Name the base currency in the column's header if they are in it already.",
        ),
        Code(
            "amounts-in-base",
            "The amounts were taken to be in the base currency, and not in each row's own.",
            "Name the base currency in the column's header, or else convert them or give quantities.",
        ),
        Code(
            "currency-unknown",
            "A position's currency is not known, and was taken to be the base currency.",
            "Add a Currency column.",
        ),
        Code(
            "currency-of-proxy",
            "A position's currency is not known, and was taken to be that of its proxy.",
            "Add a Currency column if it is another.",
        ),
        Code(
            "currency-differs",
            "The sheet's currency for a position is not its exchange's usual one, and was used all "
            "the same.",
            "Check that it is the currency of the prices, and not of the amounts.",
        ),
        Code(
            "hedged",
            "Positions that are marked as hedged carry no currency risk, and the hedge's cost is left "
            "out.",
        ),
    ),
    "A portfolio's history": (
        Code(
            "short-history",
            "The history starts late, because some of the holdings have no earlier prices.",
            "Fill the young holdings' history, or name an older asset as the Proxy.",
        ),
        Code(
            "filled-history",
            "The missing past of young holdings was filled from the older ones, so the backtest is "
            "not out of sample there.",
        ),
        Code(
            "holidays",
            "On some days some assets have no price, so each keeps its last one and its next return "
            "spans the gap.",
        ),
        Code(
            "weekend-moves",
            "The weekend moves of assets that trade every day are counted in Monday's.",
        ),
        Code(
            "closing-times",
            "Some markets seem to close hours apart, so daily returns understate how far they move "
            "together.",
            "Use prices that are taken at the same time of day.",
        ),
        Code(
            "no-moves",
            "A series never moves, so it adds no risk.",
            "Check its prices.",
        ),
        Code(
            "no-last-price",
            "A series has no price for the last day, so the forecast misses its latest move.",
            "Bring its prices up to date, unless its market was shut.",
        ),
        Code(
            "nothing-left-out",
            "A day that was to be left out matches no close of the portfolio's series.",
            "Check the name and the day.",
        ),
        Code(
            "last-close-left-out",
            "A series' last close was left out on request, so the one before stands in for it.",
            "Correct that close when you can.",
        ),
    ),
    "Contributions and trades": (
        Code(
            "no-contributions",
            "The forecast cannot be split into each position's component VaR.",
            "Follow the reason that is given.",
        ),
        Code(
            "no-grouping",
            "The forecast cannot be grouped, because it is not a portfolio's or the column cannot be "
            "used.",
            "Group a portfolio by a column of its sheet.",
        ),
        Code(
            "groups-cancel",
            "A position is long in one group and equally short in another, so it is missing from both.",
        ),
        Code(
            "alone-over-all",
            "The stand-alone VaR or ES of a long position is a loss of over 100%, which it cannot "
            "suffer.",
            "Check the latest prices, or choose a shorter horizon.",
        ),
        Code(
            "shares-doubtful-days",
            "The positions' shares of the risk, and any hedge, rest on doubtful prices.",
            "Check those days, and leave them out if the prices are wrong.",
        ),
        Code(
            "no-trades",
            "No trades were given, so there is no incremental VaR.",
        ),
        Code(
            "trades-refused",
            "The trades cannot be applied, or the portfolio after them cannot be forecast.",
            "Change the trades as the reason says.",
        ),
        Code(
            "other-history",
            "The history has another length after the trades than before, which moves the figures too.",
            "Fill the young holdings' history to compare like with like.",
        ),
    ),
    "Stress tests": (
        Code(
            "no-stress-test",
            "These data cannot be stress tested, as when they have no dates or are a desk's forecasts.",
            "Give dated prices or a portfolio.",
        ),
        Code(
            "no-stressed-var",
            "The stressed VaR cannot be worked out from this history.",
            "Follow the reason that is given.",
        ),
        Code(
            "stress-partial",
            "The positions that were left out of the portfolio are missing from the stress losses too.",
            "Bring those positions into the portfolio.",
        ),
        Code(
            "stress-filled",
            "The worst 250 days include history that was filled in for young holdings.",
        ),
        Code(
            "stress-options",
            "Options count at today's delta, although a sold option loses far more in a large move.",
            "Revalue the options in full elsewhere.",
        ),
        Code(
            "stress-bonds",
            "Bonds move by their duration alone, with no convexity and no other spread.",
        ),
        Code(
            "stress-doubtful-days",
            "Some stress losses rest on doubtful data.",
            "Check those days, and leave them out if the data are wrong.",
        ),
        Code(
            "shock-refused",
            "A scenario of shocks cannot be read or applied.",
            "Change the scenario as the reason says.",
        ),
        Code(
            "shock-series",
            "A shocked name is not held, and was taken for the symbol that the note gives.",
            "Name another symbol if that is not the one you mean.",
        ),
        Code(
            "shock-sample",
            "The betas on the S&P 500 come from the bundled sample, which is not current.",
            "Add the index to the prices for current betas.",
        ),
        Code(
            "shock-currency",
            "A shocked currency moves against the other currencies that the note lists.",
        ),
        Code(
            "shock-no-beta",
            "Some series share too few days with the shocked ones for a beta, so they were left still.",
            "Give prices for the same period, or shock those series by name.",
        ),
        Code(
            "shock-few-days",
            "The betas rest on few days.",
            "Give a longer history.",
        ),
        Code(
            "shocks-alike",
            "Some shocked series have moved almost as one, so the rest follow what they share and "
            "little of their difference.",
            "Shock only one of them, or shock the holdings by name.",
        ),
    ),
    "Fitting a model": (
        Code(
            "not-converged",
            "The fit did not converge.",
            "Try fewer components or a lower order.",
        ),
        Code(
            "flat-likelihood",
            "The data cannot tell all the parameters apart, so there are no standard errors.",
            "Try a smaller model.",
        ),
        Code(
            "on-bound",
            "A parameter is on a bound, where the usual standard errors do not hold.",
            "Compare the VaR with another model's, unless the note says that no harm is done.",
        ),
        Code(
            "ceiling",
            "An alpha is held at its ceiling, so the VaR rises less after a large move than the data "
            "ask for.",
            "Raise the ceiling to let the data decide.",
        ),
        Code(
            "sd-floor",
            "A mixture component has settled on a few points or on tied values, and a floor holds up "
            "its standard deviation.",
            "Try fewer components.",
        ),
        Code(
            "weight-floor",
            "So many returns are zero that a floor holds the mixture's weights, and it no longer "
            "describes the innovations.",
            "Use a period with more trading, or the Gaussian estimator.",
        ),
        Code(
            "freedom-floor",
            "In some GARCH fits the degrees of freedom fall to about 2, so the VaR of those days may "
            "be far too small.",
            "Check the series for many zero returns.",
        ),
        Code(
            "not-stationary",
            "The fitted process has no finite variance, so the theory behind the standard errors may "
            "fail.",
            "Treat the standard errors with care.",
        ),
        Code(
            "short-sample",
            "The fit has so few returns that its estimates are rough, or are mostly the prior's "
            "typical values.",
            "Give a longer history.",
        ),
        Code(
            "not-daily",
            "The pooled model starts from what is typical of daily returns, and these returns are not "
            "daily.",
            "Use daily data, or compare it with the extended model.",
        ),
    ),
    "Forecasts and backtests": (
        Code(
            "failed-fits",
            "Some fits of the backtest failed, and their days were forecast from the last good fit "
            "where there is one.",
            "Try a smaller model or a longer window.",
        ),
        Code(
            "window-too-long",
            "The rolling window is never full, because the series is too short for it.",
            "Choose a shorter window.",
        ),
        Code(
            "growing-window",
            "The rolling window is not full at the first forecast, and grows until it is.",
        ),
        Code(
            "small-window",
            "The first window has too few returns to place the rarest quantile well.",
            "Start the backtest later, or choose a longer window.",
        ),
        Code(
            "seen-by-prior",
            "The pooled model's prior was estimated on this series in these years, which may flatter "
            "the backtest.",
            "Judge the model on other years or other series too.",
        ),
        Code(
            "chosen-in-sample",
            "The model's size was chosen on the same sample, so the backtest is not wholly out of "
            "sample.",
        ),
        Code(
            "doubtful-days",
            "The next forecast rests on days whose data are doubtful.",
            "Check those days, and leave them out if the data are wrong.",
        ),
        Code(
            "harmless-days",
            "The data of some days are probably wrong, but the next forecast hardly changes without "
            "them.",
            "Correct those days or leave them out, since the backtest includes them.",
        ),
        Code(
            "far-beyond",
            "A recent move is doubted because the forecast that follows from it is far beyond any "
            "move in the series.",
            "Check that day's value.",
        ),
        Code(
            "far-beyond-worst",
            "The next VaR is many times the worst loss in the data.",
            "Check the latest returns for a bad tick before you use it.",
        ),
        Code(
            "loss-over-all",
            "A return in the data is a loss of 100% or more, or the next VaR or ES is a loss of over "
            "100%.",
            "Check the returns and their unit before you use the forecast.",
        ),
        Code(
            "no-loss",
            "The next VaR is no loss at all.",
            "Check the latest returns for a jump or for stale prices before you use it.",
        ),
        Code(
            "never-lost",
            "The next VaR is no loss, because the series has never lost.",
            "Measure its risk in another way, since its past cannot show it.",
        ),
        Code(
            "past-no-loss",
            "On some days of the backtest the VaR is no loss at all.",
            "Check that the series holds returns, and that its prices are not stale.",
        ),
        Code(
            "past-loss-over-all",
            "On some days of the backtest the VaR is a loss of over 100%, which a long position "
            "cannot suffer.",
            "Check the returns before those days.",
        ),
        Code(
            "exceptions-without-loss",
            "The VaR is a gain on some days, so days without a loss count as exceptions.",
            "Check whether the price often stands still.",
        ),
        Code(
            "not-returns",
            "Each value is close to the last, as prices or running totals are and returns are not.",
            "Forecast the changes of the values instead.",
        ),
        Code(
            "recent-ranges-missing",
            "Many recent periods have no usable high and low, so a forecast that uses them may be too "
            "small.",
            "Complete them, or use the extended model.",
        ),
        Code(
            "no-interval",
            "The confidence interval that was asked for cannot be worked out for this forecast.",
            "Follow the reason that is given.",
        ),
        Code(
            "no-rules",
            "The supervisors' counts of exceptions do not apply to these forecasts.",
        ),
        Code(
            "not-run",
            "A series of a batch, or a fund's daily run, could not be run at all.",
            "Correct the cause that is given, and run it again.",
        ),
        Code(
            "other",
            "A caller's own model or forecasts came with a warning in plain text, which has no code "
            "of its own.",
            "Give the warning as a Note to choose its code and its weight.",
        ),
    ),
    "Reading a desk's forecasts": (
        Code(
            "columns-not-used",
            "Some columns of the file were not used.",
            "Check that none of them is a VaR or an outcome to be tested.",
        ),
        Code(
            "leading-zeros",
            "Zeros at the start of a VaR or ES column were taken as blanks.",
        ),
        Code(
            "odd-sign",
            "A VaR or ES is zero or has the opposite sign on some days, and was tested as it is "
            "written.",
            "Leave a cell blank where there was no forecast.",
        ),
        Code(
            "sign-assumed",
            "The outcome's header does not tell its sign, so a loss was taken to be negative.",
            "Choose the sign to confirm or to change that.",
        ),
        Code(
            "unit-unclear",
            "It is not clear whether the outcomes are in percent or in decimals.",
            "Choose the unit to see the figures in percent.",
        ),
        Code(
            "level-assumed",
            "An ES states no level, and was given the level of its VaR.",
            "Put its level in its header if it is another.",
        ),
        Code(
            "es-not-tested",
            "An ES was not tested, because no VaR is known to have its level.",
            "Add the VaR of that level, or put the level in the header.",
        ),
        Code(
            "flags-differ",
            "The file's own exception flags differ from the exceptions that were found.",
            "Check the sign of the outcome, and the day of each VaR.",
        ),
        Code(
            "before-first-forecast",
            "The outcomes before the first forecast are not tested.",
        ),
        Code(
            "next-forecast",
            "The last row has no outcome yet, and was taken as the next forecast.",
        ),
        Code(
            "not-testable",
            "One model's forecasts in the file cannot be tested on this outcome, and were left out.",
            "Correct its columns as the note says.",
        ),
        Code(
            "other-pnl-not-testable",
            "The file's second P&L cannot be tested, so the supervisors' counts leave it out.",
            "Correct that column as the note says.",
        ),
        Code(
            "two-outcomes",
            "The file has two P&Ls, of which the tests use the first and FRTB takes the greater count "
            "of exceptions.",
        ),
        Code(
            "overlap-left-out",
            "The outcomes span several days and overlap, so only rows that do not overlap are tested.",
        ),
        Code(
            "window-assumed",
            "The number of days that is given for a VaR was taken as its window, because it has the "
            "size of a one-day VaR.",
        ),
        Code(
            "several-days",
            "A VaR is given for several days, but the outcomes are not known to span as many.",
            "Give outcomes over the same number of days that do not overlap.",
        ),
    ),
    "Testing forecasts that were made elsewhere": (
        Code(
            "missing-days",
            "Days without an outcome or a forecast could not be tested.",
            "Fill in those days.",
        ),
        Code(
            "pnl-missing-days",
            "One of two P&Ls cannot be tested on some days, which FRTB counts as exceptions among the "
            "last 250.",
            "Fill in those days.",
        ),
        Code(
            "missing-es",
            "The ES is missing on some days that have a VaR.",
            "Fill in the ES of those days.",
        ),
        Code(
            "level-blank",
            "The VaR of one level is blank on every day.",
            "Fill it in, or remove its column.",
        ),
        Code(
            "level-starts-later",
            "The VaR of one level starts later than the others, and is tested on its own days.",
        ),
        Code(
            "level-missing-days",
            "The VaR of one level is blank on some days, which only the other levels test.",
            "Fill in those days.",
        ),
        Code(
            "levels-swapped",
            "On most days the VaR at a rarer level is the smaller loss.",
            "Check that the levels are not swapped.",
        ),
        Code(
            "overlap",
            "Each outcome is close to the one before, as when sums of several days overlap, so the "
            "tests would fail a correct model.",
            "Keep only periods that do not overlap.",
        ),
        Code(
            "timing",
            "The VaR seems to know its own day's outcome or a later one, so its rows may be shifted "
            "or reversed.",
            "Put each forecast in the row of the day that it is for, with the oldest first.",
        ),
        Code(
            "odd-forecasts",
            "The forecasts and the outcomes seem to be swapped, or to differ in sign or in unit.",
            "Check their order, their signs and their units.",
        ),
    ),
    "A fund's daily run": (
        Code(
            "old-prices",
            "The prices end before the day that was asked for, so the figures are an earlier day's.",
            "Bring the prices up to date and run again, or list the day under “holidays” in "
            "funds.toml.",
        ),
        Code(
            "prices-behind",
            "Some series lack the last close or only repeat an old one, so the P&L and the VaR miss "
            "their moves.",
            "Bring the prices up to date and run again, or list the day under “holidays” in "
            "funds.toml.",
        ),
        Code(
            "no-close",
            "Some series lack the last close, and it is not known whether their market was shut.",
            "Check that it was shut.",
        ),
        Code(
            "holiday",
            "Some series lack the last close, which was taken for a holiday of their market.",
        ),
        Code(
            "market-shut",
            "The day that was asked for was taken for a holiday, so the figures are those of the last "
            "close.",
        ),
        Code(
            "sample-prices",
            "The fund uses the bundled sample's prices, so its figures are not today's.",
            "Give the fund prices of its own in funds.toml.",
        ),
        Code(
            "adjusted-since",
            "A past day's quantities were valued at closes that are adjusted for later dividends and "
            "splits.",
            "Give amounts for past days if there were any dividends or splits since.",
        ),
        Code(
            "sheet-of-another-day",
            "The sheet of positions is dated another day than the last close.",
            "Check that its positions are the right ones for that close.",
        ),
        Code(
            "positions-assumed",
            "A missed day has no sheet of its own, so another day's positions stand in.",
            "Keep a dated sheet for each day.",
        ),
        Code(
            "only-cash",
            "The sheet has only cash, so the VaR is zero.",
            "Check that the sheet is complete.",
        ),
        Code(
            "value-assumed",
            "The sheet has weights and the fund has no NAV, so a default value was used.",
            "Add “value” in funds.toml.",
        ),
        Code(
            "value-differs",
            "The NAV that is given for the fund is far from the sum of its sheet.",
            "Check “value” in funds.toml.",
        ),
        Code(
            "limit-unknown",
            "A limit could not be checked, because its figure or its maximum cannot be worked out.",
            "Supply what the reason asks for, and run again.",
        ),
        Code(
            "old-benchmark",
            "The benchmark's prices or its sheet are out of date.",
            "Bring them up to date.",
        ),
        Code(
            "stress-episodes",
            "The worst stress loss misses past crises that the prices do not reach.",
            "Give older prices.",
        ),
        Code(
            "kept",
            "This run of a day comes too late to count, so the history and the backtest keep an "
            "earlier revision.",
        ),
        Code(
            "earlier-breach",
            "A limit was breached on a missed day that this run caught up.",
            "Look at that day in the fund's history.",
        ),
        Code(
            "earlier-fault",
            "The run of a missed day that was caught up failed or is incomplete.",
            "Look at that day's warnings, and run it again.",
        ),
    ),
    "A fund's P&L and its record": (
        Code(
            "pnl-unknown",
            "The P&L of the last recorded positions cannot be worked out.",
            "Supply what the reason asks for, and run again.",
        ),
        Code(
            "change-unknown",
            "The change of VaR cannot be split between the trades and the market.",
        ),
        Code(
            "base-changed",
            "The fund's base currency has changed, so the days before the change are not compared "
            "with those after it.",
        ),
        Code(
            "settings-changed",
            "The fund's settings have changed, and the market's part of the change of VaR includes "
            "that.",
        ),
        Code(
            "after-incomplete",
            "The P&L and the change of VaR rest on an earlier run that was incomplete.",
            "Look at that day's warnings.",
        ),
        Code(
            "missed-days",
            "The record lacks some days, so the P&L rests on the last recorded positions and has no "
            "forecast to test.",
            "Catch up the missed days.",
        ),
        Code(
            "missed-exception",
            "On a day that the record lacks, the loss passed the last recorded VaR.",
            "Catch up the missed days.",
        ),
        Code(
            "price-hole",
            "The prices have a hole, so the P&L across it is not one day's and was not tested.",
            "Fill the hole, or list its days under “holidays” in funds.toml.",
        ),
        Code(
            "split-unmatched",
            "A position's past prices have been rescaled as after a split, but its quantity is "
            "unchanged.",
            "Give the quantity that fits the new prices, and run again.",
        ),
        Code(
            "late-forecasts",
            "Some recorded forecasts were made after their outcomes were known.",
        ),
        Code(
            "assumed-positions",
            "Some recorded forecasts rested on another day's positions, because their own day had no "
            "sheet.",
        ),
        Code(
            "incomplete-forecasts",
            "Some recorded forecasts came from incomplete runs, so their VaR and P&L may miss "
            "positions.",
            "Look at the warnings of those days.",
        ),
    ),
}

_BY_CODE = {entry.code: entry for entries in CODES.values() for entry in entries}


def describe(code: str) -> Code | None:
    """Return the table's entry for a code, or None if the code is not one of ours.

    A code such as "asset-splits" has the entry for "splits", with a sentence on the assets before it.
    """
    if entry := _BY_CODE.get(code):
        return entry
    if entry := _BY_CODE.get(code.removeprefix(ASSET_PREFIX)):
        return Code(code, f"{ASSET_MEANING} {entry.meaning}", entry.remedy)
    return None
